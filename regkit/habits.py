"""People arrive from statsmodels, scikit-learn and R. Tell them how regkit spells things."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, ClassVar

from regkit.display import Shown
from regkit.errors import RegkitError, suggest


def _by_habit(habits_for: dict[str, str]) -> dict[str, str]:
    return {habit: ours for ours, habits in habits_for.items() for habit in habits.split()}


ON_A_FIT = _by_habit(
    {
        "fit.coef": "params coef_ coefs coefficients beta",
        'fit.coef["(Intercept)"]': "intercept intercept_",
        "fit.se": "bse stderr std_err",
        "fit.residuals": "resid resids",
        "fit.whitened_residuals": "wresid",
        "fit.fitted": "fittedvalues fitted_values",
        'fit.table()[["lower", "upper"]]': "conf_int confint",
        'fit.table()["t"]': "tvalues",
        'fit.table()["p"]': "pvalues p_values pvalue",
        'fit.table(cov="HC3")': "get_robustcov_results",
        'fit.table(cov="HC0")["se"]': "HC0_se",
        'fit.table(cov="HC1")["se"]': "HC1_se",
        'fit.table(cov="HC2")["se"]': "HC2_se",
        'fit.table(cov="HC3")["se"]': "HC3_se",
        "fit.cov()": "cov_params vcov",
        "fit.r2": "rsquared r_squared score",
        "fit.adj_r2": "rsquared_adj adj_r_squared",
        "fit.f_test[0]": "fvalue fstatistic",
        "fit.f_test[1]": "df_model",
        "fit.f_test[2]": "f_pvalue",
        "fit.n": "nobs",
        "fit.df_resid": "df_residual",
        "fit.rss": "ssr sse deviance",
        "fit.mean_square": "mse_resid mse scale",
        "fit.loglik": "llf logLik",
        "fit.aic": "AIC",
        "fit.bic": "BIC",
        "fit.leverage": "hatvalues hat_matrix_diag",
        "fit.leverage, fit.rstudent, fit.cooks_distance": "get_influence",
        'fit.predict(fit.data, "prediction")': "get_prediction",
        "fit.X, fit.y": "model exog endog",
        'rk.update(fit, ". ~ .")': "update",
        "rk.anova(fit)": "anova",
        "rk.diagnose(fit)": "diagnose",
        "rk.outlier_test(fit)": "outlier_test",
    }
)
ON_A_GLM = ON_A_FIT | _by_habit(
    {
        "fit.dispersion": "scale",
        "fit.deviance_residuals": "resid_deviance",
        "fit.whitened_residuals": "resid_pearson",
        "fit.fitted": "mu predict_proba",
    }
)
ON_A_TEST = _by_habit({"test.p": "pvalue p_value pval", "test.statistic": "stat fvalue tvalue"})
IN_THE_PACKAGE = ON_A_FIT | _by_habit(
    {
        "fit.coef": "coef",
        "fit.residuals": "residuals",
        "fit.fitted": "fitted",
        "fit.rstandard": "rstandard",
        "fit.rstudent": "rstudent",
        "fit.cooks_distance": "cooks_distance",
        "fit.predict(fit.data)": "predict",
        'rk.lm("y ~ x", data)': "ols OLS LinearRegression",
        'rk.lm("y ~ x", data, weights="1/x")': "wls WLS",
        'rk.glm("y ~ x", data, "binomial")': "logit Logit LogisticRegression",
        'rk.glm("y ~ x", data, "poisson")': "poisson Poisson PoissonRegressor",
        'rk.rlm("y ~ x", data, method="MM")': "lmrob",
        'rk.grouped("y ~ x", data, by="group")': "lme lmer mixedlm MixedLM",
        'rk.ar("y ~ x", data, order=2)': "arima ARIMA GLSAR",
        "rk.bootstrap(fit)": "boot Boot",
        'rk.linear_test(fit, "a = b")': "linearHypothesis wald_test",
        'fit.cov(rk.clustered("group"))': "vcovCL",
        'rk.read_table("file.csv")': "read_csv read_excel read_stata read_spss read_sas",
    }
)


class UnknownName(RegkitError, AttributeError):
    """An AttributeError too, so that hasattr, copy and pickle work as usual."""


def unknown_name(
    owner: str, name: str, spellings: Mapping[str, str], known: Iterable[str]
) -> UnknownName:
    if name in spellings:
        advice = f"In regkit, write {spellings[name]}"
    elif name == "fit":
        advice = "A model is fitted as soon as it is made, so leave off .fit()."
    else:
        advice = suggest(name, [each for each in known if not each.startswith("_")])
    return UnknownName(f"{owner} has nothing called {name}. {advice}")


class Result(Shown):
    """A result that answers a name which it lacks with the name which it has."""

    _spellings: ClassVar[Mapping[str, str]] = {}

    if not TYPE_CHECKING:  # or a type checker would accept any name

        def __getattr__(self, name: str) -> None:
            if name.startswith("_"):  # Python and Jupyter ask for many such names
                raise AttributeError(name)
            raise unknown_name("This result", name, self._spellings, dir(self))
