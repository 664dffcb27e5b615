// The table of losses, and what cross-validation measures with them.
#include "losses.h"

#include "called_loss.h"
#include "kernels.h"
#include "l1path/losses/binomial_links.h"
#include "l1path/losses/concordance.h"
#include "l1path/losses/cox_spells.h"
#include "l1path/losses/logistic.h"
#include "l1path/losses/multinomial.h"
#include "l1path/losses/negative_binomial.h"
#include "l1path/losses/poisson.h"
#include "l1path/losses/squared_error.h"
#include "l1path/losses/tweedie.h"

using namespace l1path;

namespace {

Vector<double> read_weights(const Rcpp::List& given) {
  Vector<double> weights = read_vector<double>(given["weights"]);
  weights.resize(Rf_nrows(given["y"]), 1);
  return weights;
}

Survival read_survival(const Rcpp::List& given) {
  const Rcpp::NumericMatrix y = given["y"];
  const auto column = [&](int j) { return Vector<double>(y.column(j).begin(), y.column(j).end()); };
  return {column(0), column(1), column(2), read_weights(given),
          y.ncol() > 3 ? column(3) : Vector<double>()};
}

}  // namespace

std::unique_ptr<Loss> read_loss(const Kernels& kernels, const Rcpp::List& given) {
  const auto family = Rcpp::as<std::string>(given["family"]);
  if (family == "cox") {
    Survival data = read_survival(given);
    const bool is_efron = Rcpp::as<std::string>(given["ties"]) == "efron";
    if (data.start.empty()) return std::make_unique<Cox>(std::move(data), is_efron);
    return std::make_unique<CoxOnSpells>(kernels, std::move(data), is_efron);
  }
  if (family == "multinomial" && Rf_isMatrix(given["y"]) == TRUE) {
    const Rcpp::NumericMatrix y = given["y"];
    return std::make_unique<SharedMultinomial>(
        kernels, Eigen::Map<const Eigen::ArrayXXd>(y.begin(), y.nrow(), y.ncol()),
        read_weights(given));
  }
  if (family == "multinomial") {
    return std::make_unique<Multinomial>(kernels, read_indices(given["y"]),
                                         Rf_xlength(given["classes"]), read_weights(given));
  }
  Vector<double> y = read_vector<double>(given["y"]);
  if (family == "binomial")
    return std::make_unique<Logistic>(kernels, std::move(y), read_weights(given));
  if (family == "poisson")
    return std::make_unique<Poisson>(kernels, std::move(y), read_weights(given));
  if (family == "gaussian" || family == "mgaussian")
    return std::make_unique<SquaredError>(std::move(y), read_weights(given));
  if (family == "probit")
    return std::make_unique<Binomial<Probit>>(std::move(y), read_weights(given));
  if (family == "cloglog")
    return std::make_unique<Binomial<ComplementaryLogLog>>(std::move(y), read_weights(given));
  if (family == "tweedie")
    return std::make_unique<Tweedie>(kernels, std::move(y), read_weights(given),
                                     given["parameter"]);
  if (family == "negative_binomial")
    return std::make_unique<NegativeBinomial>(kernels, std::move(y), read_weights(given),
                                              given["parameter"]);
  if (family == "called")
    return std::make_unique<CalledLoss>(given["calls"], std::move(y), read_weights(given));
  throw std::invalid_argument("The solver has no loss for the family \"" + family + "\".");
}

// `predictors` holds those of one point after another.
// [[Rcpp::export(rng = false)]]
std::vector<double> core_deviance(const Rcpp::List& given, const std::vector<double>& predictors) {
  const std::unique_ptr<Loss> loss = read_loss(*available_kernels().front(), given);
  Vector<double> residual(Rf_nrows(given["y"]) * loss->classes());
  Vector<double> deviance;
  for (auto first = predictors.begin(); first != predictors.end(); first += length(residual)) {
    deviance.push_back(2 * loss->evaluate({first, first + length(residual)}, residual));
  }
  return deviance;
}

// [[Rcpp::export(rng = false)]]
std::vector<double> core_concordance(const Rcpp::List& given, const std::vector<double>& scores) {
  Survival data = read_survival(given);
  view(data.stratum).setZero();
  const Concordance concordance(data);
  Vector<double> shares;
  for (Index first = 0; first < length(scores); first += length(data.time)) {
    shares.push_back(concordance.of(&scores[first]));
  }
  return shares;
}
