# Fit each formula in one JSON file, and write the answers to another.
# compare_formulas.py runs this as: Rscript formula_answers.R QUESTIONS ANSWERS
library(splines)
options(warn = -1)

# Three ways in which regkit differs on purpose: the sorting of text, the coding of ordered
# factors, and that a summary such as mean(x) keeps its training value for new rows.
invisible(Sys.setlocale("LC_COLLATE", "C"))
options(contrasts = c("contr.treatment", "contr.treatment"))
memory <- new.env()
remembering <- function(statistic) {
  force(statistic)
  function(...) {
    key <- deparse1(sys.call())
    if (is.null(memory[[key]])) memory[[key]] <- statistic(...)
    memory[[key]]
  }
}
for (name in c("mean", "median", "sd", "min", "max")) assign(name, remembering(get(name)))

# The functions that come from numpy and patsy, in R's terms.
np.log <- log
cbrt <- function(x) sign(x) * abs(x)^(1 / 3)
square <- function(x) x^2
power <- function(x, exponent) x^exponent
logit <- qlogis
Treatment <- function(reference) reference
C <- function(x, baseline) {
  if (missing(baseline)) as.factor(x) else relevel(factor(x, ordered = FALSE), baseline)
}
in_r <- function(text) as.formula(gsub('Q\\("([^"]+)"\\)', "`\\1`", text), env = globalenv())

as_frame <- function(columns) {
  d <- data.frame(columns, check.names = FALSE)
  for (name in c("size", "size.gappy")) d[[name]] <- ordered(d[[name]], c("low", "mid", "high"))
  d$h <- factor(d$h, c("yes", "never seen", "no"))
  d$day <- as.Date(d$day)
  d
}

answer <- function(case) {
  formula <- in_r(case$formula)
  mentioned <- c(all.vars(formula), if (!is.null(case$change)) all.vars(in_r(case$change)))
  columns <- intersect(names(training), c(mentioned, unlist(case$spare)))
  d <- training[columns]
  result <- tryCatch({
    if (!is.null(case$change)) {
      formula <- update(formula(terms(formula, data = d)), in_r(case$change))
    }
    fit <- lm(formula, d)
    in_terms <- if (length(labels(terms(fit)))) sum(rowSums(attr(terms(fit), "factors")) > 0) else 0
    list(
      removed = ncol(fit$model) - 1 - in_terms,
      terms = I(attr(terms(fit), "term.labels")),
      intercept = attr(terms(fit), "intercept") == 1,
      dropped = I(as.integer(fit$na.action) - 1L),
      coef = I(unname(coef(fit))),
      fitted = I(as.numeric(fitted(fit))),
      new = tryCatch(I(as.numeric(predict(fit, new))), error = function(e) NA)
    )
  }, error = function(e) list(error = conditionMessage(e)))
  c(list(columns = I(columns)), result)
}

paths <- commandArgs(trailingOnly = TRUE)
tables <- jsonlite::fromJSON(paths[1])
training <- as_frame(tables$training)
new <- as_frame(tables$new)
answers <- lapply(jsonlite::read_json(paths[1])$cases, answer)
jsonlite::write_json(answers, paths[2], auto_unbox = TRUE, digits = I(10), na = "null")
