# Writes remedies.json: R's results for the estimators and covariances beyond least squares, and
# the table that they were fitted to. Run from the project's root:
#   Rscript tests/reference/write_remedies.R
# Needs the packages car, jsonlite, MASS, nlme, robustbase and sandwich.
suppressMessages({ library(nlme); library(sandwich); library(robustbase) })
invisible(Sys.setlocale("LC_COLLATE", "C"))

# Factors, weights, unequal groups, gaps in the values, groups and times, and shuffled rows.
set.seed(1)
n <- 90
d <- data.frame(
  t = sort(sample(100, n)), x = round(rnorm(n), 2), z = round(runif(n, 1, 5), 2),
  f = sample(c("a", "b", "c"), n, TRUE), site = sample(sprintf("s%02d", 1:24), n, TRUE),
  w = sample(2:9, n, TRUE)
)
site <- as.integer(factor(d$site))
d$kind <- c("p", "q")[1 + site %% 2]
d$y <- round(1 + d$x + d$z / 2 + (d$f == "b") + rnorm(24)[site] + rnorm(n), 2)
d$series <- round(d$x + d$t / 20 + arima.sim(list(ar = c(0.55, -0.4)), 100)[d$t], 2)
d$wild <- round(d$y + 12 * (runif(n) < 0.12), 2)
d$count <- rnbinom(n, mu = d$z * exp(0.3 + 0.4 * d$x), size = 4)
d$hits <- rbinom(n, d$w, plogis(d$x - 0.5 * (d$f == "c")))
d$answer <- c("no", "yes")[1 + rbinom(n, 1, plogis(d$x))]
d$x[c(5, 40, 41)] <- NA
d$patchy <- replace(d$site, c(9, 60), NA)
d <- d[sample(n), ]
rownames(d) <- NULL
d[c("f", "kind")] <- lapply(d[c("f", "kind")], factor)
new <- d[complete.cases(d), ][1:3, ]

answer <- function(cases, f) lapply(cases, function(k) c(k, f(k)))
first <- function(x) unname(head(x, 10))
column <- function(text) if (!is.null(text)) eval(parse(text = text), d)
rows_used <- function(m) as.integer(rownames(model.frame(m)))
sandwiches <- function(m) list(
  clustered = unname(vcovCL(m, cluster = d$site[rows_used(m)], type = "HC1")),
  newey_west = unname(NeweyWest(m, lag = 3, order.by = d$t[rows_used(m)], prewhite = FALSE))
)
influence_of <- function(m) list(
  leverage = first(hatvalues(m)), cooks_distance = first(cooks.distance(m)),
  rstandard = first(rstandard(m)), rstudent = first(rstudent(m)), fitted = first(fitted(m)),
  dfbetas = first(dfbetas(m)), dffits = first(dffits(m))
)

linear <- answer(list(
  list(formula = "y ~ x + z + f"),
  list(formula = "y ~ x + z + f", weights = "w"),
  list(formula = "y ~ x + z + f + offset(log(w))", weights = "1/z")
), function(k) {
  m <- do.call(lm, list(as.formula(k$formula), d, weights = column(k$weights)))
  test <- function(...) car::linearHypothesis(m, ...)
  c(influence_of(m), sandwiches(m), list(
    table = unname(coef(summary(m))), loglik = c(logLik(m)),
    predicted = unname(predict(m, new, interval = "confidence")),
    one = unlist(unname(test("x = 2*z + 0.5")[2, c("F", "Pr(>F)")])),
    two = unlist(unname(test(c("fb = fc", "x = 1"), white.adjust = "hc3")[2, c("F", "Pr(>F)")]))
  ))
})

generalised <- answer(list(
  list(formula = "count ~ x + f + offset(log(z))", family = "poisson"),
  list(formula = "count ~ 0 + x + offset(log(z))", family = "poisson", weights = "w"),
  list(formula = "count ~ x * f + offset(log(z))", family = "quasipoisson"),
  list(formula = "hits/w ~ x + f", family = "binomial", weights = "w"),
  list(formula = "hits/w ~ x + f", family = "quasibinomial", weights = "w"),
  list(formula = "answer ~ x + f + offset(z/10)", family = "binomial")
), function(k) {
  data <- transform(d, answer = factor(answer))
  fit <- function(...) do.call(glm, list(
    as.formula(k$formula), k$family, data, weights = column(k$weights), epsilon = 1e-14, ...
  ))
  m <- fit(start = coef(fit()))  # the weights lag a round behind, so go round once more
  quasi <- startsWith(k$family, "quasi")
  link <- predict(m, new, se.fit = TRUE)
  c(influence_of(m), sandwiches(m), list(
    table = unname(coef(summary(m))), deviance = deviance(m), null_deviance = m$null.deviance,
    dispersion = summary(m)$dispersion, aic = AIC(m), link = unname(link$fit),
    link_se = unname(link$se.fit), mean = unname(predict(m, new, type = "response")),
    sequential_p = I(rev(anova(m, test = if (quasi) "F" else "Chisq"))[[1]][-1])
  ))
})

robust <- answer(list(
  list(formula = "wild ~ x + z + f", method = "M"), list(formula = "wild ~ x + z", method = "MM"),
  list(formula = "wild ~ x + z + f", method = "MM")
), function(k) {
  if (k$method == "M") {
    m <- MASS::rlm(as.formula(k$formula), d, maxit = 1000, acc = 1e-14)
    return(list(table = unname(coef(summary(m))[, 1:2]), scale = m$s, weights = first(m$w)))
  }
  tight <- lmrob.control(
    nResample = 5000, refine.tol = 1e-13, rel.tol = 1e-13, scale.tol = 1e-12, k.max = 5000, max.it = 5000
  )
  m <- lmrob(as.formula(k$formula), d, control = tight)
  list(table = unname(coef(summary(m))[, 1:2]), scale = m$scale, weights = first(m$rweights))
})

grouped <- answer(list(
  list(formula = "y ~ x + f + kind", by = "patchy", method = "REML"),
  list(formula = "y ~ x * kind", by = "site", method = "ML")
), function(k) {
  tight <- lmeControl(niterEM = 2000, tolerance = 1e-14, msTol = 1e-14)
  m <- do.call(lme, list(
    as.formula(k$formula), d, as.formula(paste("~ 1 |", k$by)), method = k$method,
    na.action = na.omit, control = tight
  ))
  list(
    table = unname(summary(m)$tTable[, -3]), sigma = m$sigma, group_sd = sqrt(c(getVarCov(m))),
    loglik = c(logLik(m)), aic = AIC(m), bic = BIC(m), effects = first(ranef(m)[[1]]),
    sequential_p = anova(m)[-1, "p-value"], predicted = c(model.matrix(as.formula(k$formula), new) %*% fixef(m))
  )
})

serial <- answer(list(
  list(formula = "series ~ x + t", order = 2, method = "REML"),
  list(formula = "series ~ x + f", order = 3, method = "ML")
), function(k) {
  in_order <- d[order(d$t), ]
  at <- function(phi, fixed) gls(
    as.formula(k$formula), in_order, corARMA(phi, ~t, p = k$order, fixed = fixed),
    method = k$method, na.action = na.omit
  )
  phi_of <- function(m) unname(coef(m$modelStruct$corStruct, unconstrained = FALSE))
  # nlme stops a little short of the top, so finish the climb on its own likelihood.
  start <- phi_of(at(rep(0.1, k$order), FALSE))
  phi <- optim(start, function(phi) -logLik(at(phi, TRUE)), method = "BFGS",
               control = list(reltol = 1e-15, ndeps = rep(1e-5, k$order), parscale = rep(0.01, k$order)))$par
  m <- at(phi, TRUE)
  list(phi = phi, table = unname(summary(m)$tTable[, 1:2]), sigma = m$sigma, loglik = c(logLik(m)))
})

shrunk <- answer(list(list(formula = "y ~ x + z + f + w + t + I(z^2)", penalty = 3)), function(k) {
  at <- function(penalty) MASS::lm.ridge(as.formula(k$formula), d, lambda = penalty)
  list(coef = unname(coef(at(k$penalty))),
       best = optimize(function(penalty) at(penalty)$GCV, c(0.001, 50), tol = 1e-10)$minimum)
})

results <- c(mget(c("linear", "generalised", "robust", "grouped", "serial", "shrunk")), list(data = as.list(d)))
jsonlite::write_json(results, "tests/reference/remedies.json", digits = I(14), auto_unbox = TRUE, na = "null")
