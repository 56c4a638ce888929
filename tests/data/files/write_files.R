# Writes the Stata, SPSS, SAS and R files in this folder. Run it here: Rscript write_files.R
library(haven)

survey <- data.frame(y = c(1.5, 0, 2.25, NA, 4, 5.125), n = 0:5)
survey$dose <- labelled(c(3, 1, 2, 1, 3, NA), c(low = 1, mid = 2, high = 3), label = "Dose given")
survey$name <- c("Zo\u00eb", "b", "", "d", "e", "f")
survey$day <- as.Date("2020-02-18") + c(0:4, NA)
survey$when <- as.POSIXct("2024-03-10 13:05:00", tz = "UTC") + 3600 * (0:5)
write_dta(survey, "survey.dta")
write_dta(survey[3:5], "survey-12.dta", version = 12)
write_sav(survey, "survey.sav")
write_sav(survey, "survey.zsav", compress = "zsav")
write_sas(survey, "survey.sas7bdat")
write_xpt(survey, "survey.xpt", version = 5)
write_xpt(survey, "survey-8.xpt", version = 8, name = "survey")
saveRDS(survey, "survey.rds")
saveRDS(survey, "survey-ascii.rds", ascii = TRUE, compress = FALSE)
save(survey, file = "survey.rda", compress = "xz")
save(survey, file = "survey.RData", compress = "bzip2", version = 2)

blanks <- data.frame(g = c("a", "", "", "b"), h = c(strrep("x", 17), "", "x", ""), y = c(2, 5, 0, 1))
write_xpt(blanks, "blanks.xpt", version = 5)

awkward <- data.frame(y = c(2, 4, 3, 7, 6, 9))
awkward$age <- labelled(c(31, 45, 99, 28, 52, 60), c(Refused = 99))
awkward$agree <- labelled(c(1, 2, 3, 4, 5, 2), c(never = 1, always = 5))
awkward$region <- labelled(c(1, 2, 3, 4, 2, 1), c(North = 1, South = 2, East = 3))
awkward$job <- labelled(c(1, 2, 3, 1, 2, 3), c(Other = 1, Clerk = 2, Other = 3))
write_dta(awkward, "awkward.dta")
awkward$vote <- labelled_spss(c(2, 1, 8, -1, 1, 2), c(yes = 1, no = 2, absent = 8),
                              na_values = 8, na_range = c(-9, -1))
awkward$sex <- labelled(c("m", "f", "f", "m", "f", "m"), c(Woman = "f", Man = "m"))
write_sav(awkward, "awkward.sav")
saveRDS(awkward, "awkward.rds")

kinds <- data.frame(
  size = factor(c("mid", "low", NA), c("low", "mid", "high"), ordered = TRUE),
  group = factor(c("b", "a", "b"), c("b", "a")),
  alive = c(TRUE, NA, FALSE),
  count = c(1L, NA, 3L),
  id = as.character(c(10L, NA, 100000L)),
  town = iconv(c("Malm\u00f6", NA, "NA"), "UTF-8", "latin1"),
  when = as.POSIXct("2024-07-01 09:30", tz = "America/New_York") + 0:2,
  wait = as.difftime(c(5, 10, 20), units = "mins"),
  row.names = c("Aa", "Bb", "Cc")
)
kinds$scaled <- scale(c(1, 2, 3))
kinds$nested <- list(1, 2:3, "x")
saveRDS(kinds, "kinds.rds")

first <- data.frame(x = 1:4, y = c(2, 3, 5, 9))
second <- first[c(2, 4), ]
grid <- matrix(1:6, 3, dimnames = list(c("a", "b", "c"), c("u", "v")))
fit <- lm(y ~ x, first)
helper <- function(x) x + 1
save(first, second, grid, fit, helper, file = "several.rda")
save(helper, first, file = "one-table.rda")
saveRDS(fit, "model.rds")
saveRDS(structure(list(x = 1:2e9), class = "data.frame", row.names = c(NA, -2e9L)), "huge.rds")
