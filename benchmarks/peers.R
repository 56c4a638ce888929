# R's side of speed.py. Prints a line for each job: its name, seconds, and peak MB above the start.
folder <- commandArgs(TRUE)[1]
table_of <- function(name) read.csv(file.path(folder, paste0(name, ".csv")))
wages <- table_of("wages"); series <- table_of("series"); wide <- table_of("wide"); savings <- table_of("savings")
big <- as.data.frame(matrix(readBin(file.path(folder, "big.bin"), "double", 11e6), ncol = 11, byrow = TRUE))
invisible(lapply(c("nlme", "MASS", "leaps", "mgcv", "car", "boot", "robustbase"), loadNamespace))
fit <- lm(wages ~ education + age + sex, wages); X <- model.matrix(fit); full <- lm(y ~ ., wide)

timed <- function(name, repeats, job) {
  before <- sum(gc(reset = TRUE)[, 2])
  seconds <- min(replicate(repeats, system.time(job(), gcFirst = FALSE)[["elapsed"]]))
  cat(name, seconds, sum(gc()[, 6]) - before, "\n")
}
timed("ar1", 1, function() nlme::gls(y ~ x1, series, nlme::corAR1()))
timed("step", 3, function() step(full, direction = "both", trace = 0))
timed("boxcox", 5, function() MASS::boxcox(fit, seq(-2, 2, length.out = 401), plotit = FALSE))
timed("million", 2, function() rstudent(lm(V11 ~ ., big)))
timed("subsets", 3, function() leaps::regsubsets(wide[1:33], wide$y, nvmax = 33, really.big = TRUE))
timed("gam", 5, function() mgcv::gam(sr ~ s(pop15) + s(pop75) + s(dpi) + s(ddpi), data = savings))
big$V11 <- table_of("counts")[[1]]
timed("poisson", 2, function() glm(V11 ~ ., poisson, big))
rm(big)
visits <- table_of("visits"); logged <- lm(log(wages) ~ education + age + sex, wages)
# On large tables lme's search can end in "false convergence". Keep its answer, in place of the error.
timed("lme", 3, function() nlme::lme(y ~ x, visits, ~ 1 | person, control = list(returnObject = TRUE)))
timed("mm", 5, function() robustbase::lmrob(formula(logged), wages))
timed("boot", 1, function() car::Boot(logged, R = 1999))
timed("envelope", 1, function() {
  sorted <- replicate(5000, sort(rstudent(lm(fitted(fit) + rnorm(nrow(X), sd = sigma(fit)) ~ 0 + X))))
  apply(sorted, 1, quantile, c(0.005, 0.995))
})
