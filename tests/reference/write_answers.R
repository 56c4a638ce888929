# Writes answers.json: R's results on the models below, which the tests compare with regkit's.
# Run from the project's root:  Rscript tests/reference/write_answers.R
# Needs the packages car, jsonlite, leaps, lmtest, MASS, mgcv, nlme and sandwich.
suppressMessages({ library(splines); library(car); library(nlme); library(mgcv) })
invisible(Sys.setlocale("LC_COLLATE", "C"))

table_of <- function(name) read.csv(file.path("datasets", paste0(name, ".csv")), na.strings = "")
case <- function(data, formula, ...) list(data = data, formula = formula, ...)
answer <- function(cases, f) lapply(cases, function(k) c(k, f(k)))
first <- function(x) unname(head(x, 12))
weighted <- function(k) {
  d <- table_of(k$data)
  w <- if (!is.null(k$weights)) eval(parse(text = k$weights), d)
  do.call(lm, list(as.formula(k$formula), d, weights = w))
}

fits <- answer(list(
  case("cars", "dist ~ speed + I(speed^2)"),
  case("cars", "dist ~ speed", weights = "1/speed"),
  case("cars", "dist ~ 0 + speed", weights = "1/speed^2"),
  case("cars", "sqrt(dist) ~ poly(speed, 3)"),
  case("cars", "dist ~ poly(speed, 2, raw=TRUE)"),
  case("cars", "dist ~ bs(speed, df=5)"),
  case("cars", "dist ~ bs(speed, knots=c(10, 18), degree=2)"),
  case("cars", "dist ~ ns(speed, 4)"),
  case("cars", "dist ~ ns(speed, knots=15, Boundary.knots=c(8, 22))"),
  case("cars", "dist ~ speed + pmax(speed - 15, 0) + I(speed > 10 & speed <= 20)"),
  case("trees", "I(Volume^(1/3)) ~ log(Girth, 2) + log10(Height) + exp(-Girth/10) + abs(Height - 76)"),
  case("stackloss", "log(stack.loss) ~ ."),
  case("stackloss", "stack.loss ~ .^2 - Air.Flow:Acid.Conc."),
  case("savings", "sr ~ (pop15 + pop75 + dpi + ddpi)^3"),
  case("savings", "asin(sqrt(sr/100)) ~ scale(dpi) + pop15*ddpi", weights = "pop75"),
  case("prestige", "prestige ~ log(income)*type + education"),
  case("prestige", "prestige ~ type/education + ns(income, df=3)", weights = "1/education"),
  case("prestige", "prestige ~ type:education + income - 1"),
  case("prestige", "prestige ~ 0 + type + education %in% type"),
  case("prestige", "prestige ~ poly(education, 2)*type"),
  case("prestige", "prestige ~ 1"),
  case("slid", "log(wages) ~ sex*language + scale(education) + bs(age, 4)"),
  case("slid", "wages ~ 0 + sex:language + age", weights = "age"),
  case("ornstein", "sqrt(interlocks) ~ log(assets) + nation + factor(sector)")
), function(k) {
  m <- weighted(k); s <- summary(m)
  new <- table_of(k$data)[c(2, 9, 20), ]
  w <- if (is.null(k$weights)) 1 else eval(parse(text = k$weights), new)
  list(
    table = unname(cbind(coef(s), confint(m))), sigma = s$sigma, r2 = s$r.squared,
    adj_r2 = s$adj.r.squared, loglik = c(logLik(m)), aic = AIC(m), bic = BIC(m), n = nobs(m),
    press = sum(rstandard(m, type = "predictive")^2), residuals = first(resid(m)),
    leverage = first(hatvalues(m)), rstandard = first(rstandard(m)), rstudent = first(rstudent(m)),
    cooks_distance = first(cooks.distance(m)), sequential_F = I(head(anova(m)[, "F value"], -1)),
    sandwich = lapply(setNames(nm = paste0("HC", 0:3)), function(t) I(unname(sqrt(diag(sandwich::vcovHC(m, t)))))),
    confidence = unname(predict(m, new, interval = "confidence", level = 0.9)),
    prediction = unname(predict(m, new, interval = "prediction", weights = w))
  )
})

# lmtest's p is unsteady in its sixth digit, so for small fits use Imhof's integral instead.
durbin_watson <- function(m) {
  test <- lmtest::dwtest(m, iterations = 200); d <- unname(test$statistic); X <- model.matrix(m)
  if (nrow(X) >= 100) return(c(d, test$p.value))
  rest <- qr.Q(qr(X), complete = TRUE)[, -seq_len(ncol(X))]
  l <- eigen(crossprod(diff(rest)), symmetric = TRUE)$values - d
  f <- Vectorize(function(u) sin(sum(atan(l * u)) / 2) / (u * prod(1 + (l * u)^2)^0.25))
  p <- 0.5 - integrate(f, 0, Inf, rel.tol = 1e-12, subdivisions = 2000, stop.on.error = FALSE)$value / pi
  stopifnot(abs(p - test$p.value) < 1e-4)
  c(d, p)
}

diagnostics <- answer(list(
  case("cars", "dist ~ speed", on = "speed"),
  case("trees", "Volume ~ Girth + Height", on = "Height"),
  case("savings", "sr ~ pop15 + pop75 + log(dpi) + ddpi", on = "pop15 + dpi", weights = "1/pop15"),
  case("prestige", "prestige ~ education + poly(income, 2) + type", on = "type + women"),
  case("prestige", "income ~ education + women + type", on = "education", weights = "1/education^2"),
  case("divusa", "divorce ~ unemployed + femlab + marriage + birth", on = "year"),
  case("slid", "wages ~ education + age + sex + language", on = "age + sex")
), function(k) {
  m <- weighted(k); t <- rstudent(m); rows <- names(t); d <- table_of(k$data)[rows, ]
  w <- if (is.null(weights(m))) rep(1, length(t)) else weights(m)
  X <- model.matrix(m); y <- model.response(model.frame(m))
  added <- function(z) coef(summary(lm(y ~ 0 + X + z, weights = w)))["z", 3]
  single <- intersect(attr(terms(m), "term.labels"), colnames(X))
  white <- lm(I(sqrt(w) * y) ~ 0 + I(sqrt(w) * X))
  ks <- suppressWarnings(ks.test(t, "pnorm", exact = length(t) < 100))
  on <- ncvTest(m, as.formula(paste("~", k$on)), data = d)
  halves <- leveneTest(sqrt(w) * resid(m), factor(round(fitted(m), 9) > median(round(fitted(m), 9))))
  profile <- function(power) logLik(lm(bcPower(y, power, jacobian.adjusted = TRUE) ~ 0 + X, weights = w))
  list(
    curvature = unname(c(sapply(single, function(j) added(X[, j]^2)), added(fitted(m)^2))),
    ncv = ncvTest(m)$ChiSquare, ncv_on = c(on$ChiSquare, on$Df, on$p),
    brown_forsythe = c(halves[1, 2], halves[1, 3]),
    spread_level = unname(coef(lm(log(abs(t)) ~ log(replace(fitted(m), fitted(m) <= 0, NA))))),
    shapiro = unname(unlist(shapiro.test(t)[1:2])), ks = unname(c(ks$statistic, ks$p.value)),
    outlier = min(1, length(t) * outlierTest(m, cutoff = Inf)$p[[1]]),
    durbin_watson = durbin_watson(white),
    acf = acf(resid(white), 5, plot = FALSE)$acf[-1], pacf = c(pacf(resid(white), 5, plot = FALSE)$acf),
    vif = I(if (ncol(X) > 2) unname(cbind(vif(m))[, 1]) else 1),
    partial = unname(head(resid(m, "partial"), 6)),
    boxcox = optimize(profile, c(-2, 2), maximum = TRUE, tol = 1e-9)$maximum, loglik_half = c(profile(0.5))
  )
})

lack_of_fit <- answer(list(
  case("cars", "dist ~ speed", groups = "factor(speed)"),
  case("cars", "dist ~ poly(speed, 2)", groups = "factor(speed)", weights = "1/speed"),
  case("slid", "wages ~ age + sex", groups = "factor(age)*sex")
), function(k) {
  full <- modifyList(k, list(formula = paste(sub("~.*", "~", k$formula), k$groups)))
  list(result = unname(unlist(anova(weighted(k), weighted(full))[2, c("F", "Df", "Res.Df", "Pr(>F)")])))
})

groups <- answer(list(case("prestige", "income ~ type"), case("slid", "log(wages) ~ language")), function(k) {
  f <- as.formula(k$formula); d <- table_of(k$data); b <- bartlett.test(f, d)
  l <- suppressWarnings(leveneTest(f, d))
  list(bartlett = unname(c(b$statistic, b$p.value)), levene = c(l[1, 2], l[1, 3]))
})

box_tidwell <- answer(list(
  case("prestige", "prestige ~ income + education + type", terms = c("income", "education")),
  case("trees", "Volume ~ Girth + Height", terms = I("Girth"))
), function(k) {
  f <- as.formula(k$formula); others <- setdiff(all.vars(f)[-1], k$terms)
  found <- boxTidwell(reformulate(k$terms, f[[2]]), reformulate(others), data = na.omit(table_of(k$data)), tol = 1e-9, max.iter = 500)
  list(result = unname(found$result))
})

autoregressive <- answer(list(
  case("divusa", "divorce ~ year", method = "REML", skip = 1000),
  case("divusa", "divorce ~ unemployed + femlab + marriage + birth + military", method = "ML", skip = 1000),
  case("divusa", "military ~ unemployed", method = "REML", skip = 4),
  case("globwarm", "nhtemp ~ wusa + jasper + urals", method = "ML", skip = 7)
), function(k) {
  d <- table_of(k$data); d <- na.omit(d[seq_len(nrow(d)) %% k$skip != 0, ])
  at <- function(phi) gls(as.formula(k$formula), d, corAR1(phi, form = ~year, fixed = TRUE), method = k$method)
  # nlme's own search stops early where the likelihood is flat, so search over fixed values of phi.
  phi <- tanh(optimize(function(z) logLik(at(tanh(z))), c(0, 4), maximum = TRUE, tol = 1e-9)$maximum)
  m <- at(phi); free <- gls(as.formula(k$formula), d, corAR1(0.5, form = ~year), method = k$method)
  list(phi = phi, coef = unname(coef(m)), se = unname(sqrt(diag(vcov(m)))), sigma = m$sigma,
       loglik = c(logLik(m)), aic = AIC(free), bic = BIC(free))
})

additive <- answer(list(
  case("prestige", "prestige ~ s(income) + s(education) + type"),
  case("prestige", "prestige ~ s(log(income), k=6) + s(women) + education"),
  case("cars", "dist ~ s(speed)", weights = "1/speed"),
  case("divusa", "divorce ~ s(year, k=20) + military"),
  case("trees", "Volume ~ s(Girth) + s(Height)"),
  case("prostate", "lpsa ~ s(lcavol) + s(lweight) + s(age) + svi", starts = 10^(-4:0)),
  case("slid", "log(wages) ~ s(age) + s(education) + sex")
), function(k) {
  d <- table_of(k$data); w <- if (!is.null(k$weights)) eval(parse(text = k$weights), d)
  m <- do.call(gam, list(as.formula(k$formula), data = d, weights = w))
  for (start in k$starts) {  # mgcv searches from one start, and here it stops in a local minimum
    G <- gam(as.formula(k$formula), data = d, fit = FALSE)
    for (j in seq_along(G$S)) {
      other <- gam(as.formula(k$formula), data = d, sp = magic(G$y, G$X, replace(rep(1, length(G$S)), j, start), G$S, G$off)$sp)
      if (other$gcv.ubre < m$gcv.ubre) m <- other
    }
  }
  if (!is.null(k$starts)) {  # this valley is also flat, so finish the search to more digits
    gcv <- function(l) c(gam(G = G, sp = exp(l))$gcv.ubre)
    l <- pmin(log(m$full.sp), 8)  # straight already; far larger penalties make mgcv lose digits
    for (j in rep(seq_along(l), 3)) {
      along <- function(v) gcv(replace(l, j, v))
      l[j] <- optimize(along, pmin(l[j] + c(-1.5, 1.5), 8), tol = 1e-4)$minimum
    }
    m <- gam(G = G, sp = exp(l))
  }
  s <- summary(m)
  new <- predict(m, d[c(1, 2, 30), ], se.fit = TRUE)
  list(gcv = c(m$gcv.ubre), edf = I(s$edf), explained = s$dev.expl, fit = c(new$fit), se = c(new$se.fit),
       linear = unname(s$p.table[, 1:2, drop = FALSE]))
})

searches <- list(
  case("prostate", "lpsa ~ ."), case("prostate", "lpsa ~ (lcavol + lweight + age + lbph + svi + lcp)^2"),
  case("prestige", "prestige ~ (income + education + women)*type", weights = "1/education"),
  case("prestige", "prestige ~ 0 + type + women + poly(income, 2) + education"),
  case("ornstein", "interlocks ~ log(assets)*nation + sector"), case("globwarm", "nhtemp ~ .")
)
stepwise <- answer(searches, function(k) {
  d <- na.omit(table_of(k$data)); w <- if (!is.null(k$weights)) eval(parse(text = k$weights), d)
  m <- do.call(lm, list(as.formula(k$formula), d, weights = w)); small <- update(m, . ~ 1)
  chosen <- function(s) list(rss = deviance(s), p = s$rank, moves = nrow(s$anova) - 1)
  found <- list(both = step(m, direction = "both", trace = 0), backward = step(m, direction = "backward", trace = 0),
                bic = step(m, direction = "both", k = log(nobs(m)), trace = 0))
  if (attr(terms(m), "intercept")) found$forward <- step(small, formula(m), direction = "forward", trace = 0)
  list(chosen = lapply(found, chosen))
})

subsets <- answer(list(
  case("prostate", "lpsa ~ ."), case("globwarm", "nhtemp ~ ."), case("divusa", "divorce ~ .", weights = "1/birth")
), function(k) {
  m <- weighted(k); w <- if (is.null(weights(m))) rep(1, nobs(m)) else weights(m)
  list(rss = summary(leaps::regsubsets(model.matrix(m)[, -1], model.response(model.frame(m)), weights = w, nvmax = 20))$rss)
})

kinds <- c("fits", "diagnostics", "lack_of_fit", "groups", "box_tidwell", "autoregressive", "additive", "stepwise", "subsets")
jsonlite::write_json(mget(kinds), "tests/reference/answers.json", digits = I(14), auto_unbox = TRUE, pretty = TRUE, na = "null")
