# Writes real_data.json: R's results on its own tables, none of which the course uses, and those
# tables. Run from the project's root:
#   Rscript tests/reference/write_real_data.R
# Needs the packages boot, car, jsonlite, MASS, nlme and robustbase.
invisible(Sys.setlocale("LC_COLLATE", "C"))
suppressMessages({ library(car); library(MASS) })  # Boot refits by name
set.seed(1)
plain <- function(d) as.data.frame(lapply(d, function(x) if (is.factor(x)) as.character(x) else x))
series <- function(y) data.frame(y = c(y), t = seq_along(y))
tables <- lapply(list(
  mtcars = mtcars[c("mpg", "wt", "hp", "cyl", "carb", "am")], warpbreaks = warpbreaks,
  InsectSprays = InsectSprays, CO2 = CO2, nottem = series(nottem), presidents = series(presidents)
), plain)

# Each case holds the call that regkit must make, as a function's name and its last arguments.
case <- function(data, formula, call, fit) {
  m <- fit(as.formula(formula), tables[[data]])
  coef <- if (inherits(m, "lme")) nlme::fixef(m) else coef(m)
  list(data = data, formula = formula, call = call, coef = unname(coef), se = unname(sqrt(diag(vcov(m)))))
}
mm <- function(f, d) robustbase::lmrob(f, d, k.max = 2000, max.it = 2000, rel.tol = 1e-11, refine.tol = 1e-11)
glm_of <- function(family) function(f, d) glm(f, family, d, epsilon = 1e-14)
fits <- list(
  case("mtcars", "mpg ~ wt + factor(cyl) + factor(carb)", list("rlm", "MM"), mm),
  case("warpbreaks", "breaks ~ wool * tension", list("rlm", "MM"), mm),
  case("InsectSprays", "count ~ spray", list("rlm", "MM"), mm),
  case("mtcars", "am ~ hp + wt", list("glm", "binomial"), glm_of("binomial")),
  case("warpbreaks", "breaks ~ wool * tension", list("glm", "quasipoisson"), glm_of("quasipoisson")),
  case("CO2", "uptake ~ Type + log(conc)", list("grouped", "Plant"), function(f, d) nlme::lme(f, d, ~ 1 | Plant))
)

serial <- Map(function(data, order) {
  d <- tables[[data]]
  m <- arima(d$y, c(order, 0, 0), xreg = d$t, method = "ML", optim.control = list(reltol = 1e-13, maxit = 1000))
  list(data = data, order = order, loglik = m$loglik, phi = unname(head(coef(m), order)))
}, c("nottem", "presidents"), c(12, 3), USE.NAMES = FALSE)

resampled <- function(data, formula, call, options, b, left_out = NULL) {
  last <- ncol(b$t)
  ends <- boot::boot.ci(b, type = "perc", index = last)$percent[4:5]
  found <- list(data = data, formula = formula, call = call, options = options, se = apply(b$t, 2, sd), percentile = ends)
  if (is.null(left_out)) return(found)
  jackknife <- mean(left_out[last, ]) - left_out[last, ]
  c(found, list(draws = b$t[, last], bca = boot::boot.ci(b, type = "bca", index = last, L = jackknife)$bca[4:5]))
}
cars <- tables$mtcars; wool <- tables$warpbreaks; plants <- split(tables$CO2, tables$CO2$Plant)
line <- lm(mpg ~ wt + hp, cars)
counts <- glm(breaks ~ wool, poisson, wool)
huber <- MASS::rlm(breaks ~ wool, wool, maxit = 200)
by_plant <- function(ids, i) coef(lm(uptake ~ log(conc), do.call(rbind, plants[i])))
each_left_out <- function(m, d) sapply(seq_len(nrow(d)), function(i) coef(update(m, data = d[-i, ])))
plant_left_out <- sapply(seq_along(plants), function(i) by_plant(NULL, -i))
bootstraps <- list(
  resampled("mtcars", "mpg ~ wt + hp", list("lm"), list(method = "cases"), car::Boot(line, R = 999), each_left_out(line, cars)),
  resampled("mtcars", "mpg ~ wt + hp", list("lm"), list(method = "residuals"), car::Boot(line, R = 999, method = "residual")),
  resampled("warpbreaks", "breaks ~ wool", list("glm", "poisson"), list(method = "cases"), car::Boot(counts, R = 999), each_left_out(counts, wool)),
  resampled("warpbreaks", "breaks ~ wool", list("rlm"), list(method = "cases"), car::Boot(huber, R = 999)),
  resampled("CO2", "uptake ~ log(conc)", list("lm"), list(by = "Plant"), boot::boot(seq_along(plants), by_plant, 999), plant_left_out)
)

results <- c(mget(c("fits", "serial", "bootstraps")), list(tables = lapply(tables, as.list)))
jsonlite::write_json(results, "tests/reference/real_data.json", digits = I(11), auto_unbox = TRUE, na = "null")
