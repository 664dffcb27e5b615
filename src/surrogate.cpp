// What R asks of a sample of the rows, between two passes over all of them. A point is a vector
// over all unknowns, in the descent's order.
#include "grid_problem.h"
#include "host.h"

using namespace l1path;
using Rcpp::Named;

namespace {

GradientSize read_gradient_size(const Vector<double>& both) { return {both.at(0), both.at(1)}; }

Reach read_reach(SEXP given) {
  const auto name = Rcpp::as<std::string>(given);
  if (name == "intercepts") return Reach::intercepts;
  return name == "unpenalized" ? Reach::unpenalized : Reach::all;
}

SurrogateStep read_step(const Rcpp::List& given) {
  return {given["lambda"],
          read_reach(given["reach"]),
          read_vector<double>(given["start"]),
          read_vector<double>(given["descent"]),
          given["margin"],
          given["admits_copies"],
          read_vector<double>(given["tilt"]),
          read_vector<double>(given["anchor"]),
          given["damping"],
          given["radius"],
          given["tolerance"],
          given["tests_separation"]};
}

}  // namespace

// See Judgement. Each case has a `point`, and the `lambda` and `reach` at which it is judged.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_verdicts(const Rcpp::List& problem, const std::vector<double>& null_gradient,
                         const Rcpp::List& cases, const Rcpp::List& options) {
  const Host host(options);
  const GridProblem given(host.context(), problem);
  Rcpp::List verdicts(cases.size());
  for (Index t = 0; t < cases.size(); ++t) {
    const Rcpp::List one = cases[t];
    const Rcpp::List point = one["point"];
    const Judgement verdict = given.solver().judge(
        read_gradient_size(null_gradient),
        {read_vector<double>(point["x"]), read_vector<double>(point["descent"]), point["size"]},
        one["lambda"], read_reach(one["reach"]));
    verdicts[t] = Rcpp::List::create(
        Named("violation") = verdict.violation, Named("of_columns") = verdict.of_columns,
        Named("remainder") = verdict.remainder,
        Named("penalty") = Vector<double>{verdict.penalty_at_zero, verdict.penalty_rate},
        Named("gradient") = Vector<double>{verdict.gradient.stated, verdict.gradient.standardized},
        Named("first_lambda") = verdict.first_lambda);
  }
  return verdicts;
}

// See SurrogateSettings and SurrogateStep.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_surrogate_steps(const Rcpp::List& problem, const Rcpp::List& settings,
                                const Rcpp::List& steps, const Rcpp::List& options) {
  const Host host(options);
  const GridProblem given(host.context(), problem);
  std::vector<SurrogateStep> asked;
  for (Index t = 0; t < steps.size(); ++t) asked.push_back(read_step(steps[t]));
  const SurrogateSettings shared{read_gradient_size(settings["null_gradient"]),
                                 read_vector<double>(settings["metric"]),
                                 read_vector<double>(settings["probe_products"])};
  const std::vector<SurrogateResult> results = given.solver().step(host.context(), shared, asked);
  Rcpp::List out(steps.size());
  for (Index t = 0; t < steps.size(); ++t) {
    out[t] = Rcpp::List::create(Named("x") = results[t].x, Named("damping") = results[t].damping,
                                Named("unbounded") = results[t].is_unbounded);
  }
  return out;
}

// The curvature of the loss at a point, summed over the rows, for each class.
// [[Rcpp::export(rng = false)]]
std::vector<double> core_total_curvature(const Rcpp::List& problem, const std::vector<double>& x,
                                         const Rcpp::List& options) {
  const Host host(options);
  const GridProblem given(host.context(), problem);
  const DescentProblem& own = given.get();
  const Index rows = own.K.rows();
  Vector<double> predictor = own.offset;
  predictor.resize(own.predictor_size());
  for (Index c = 0; c < own.loss.classes(); ++c) {
    const Vector<double> of_class(&x[own.number(0, c)], &x[own.number(own.K.cols(), c)]);
    view(predictor).segment(c * rows, rows).array() +=
        view(own.K.times(nonzeros(of_class))).array() + x[own.number(own.K.cols(), c)];
  }
  const Vector<double> diagonal = own.loss.curvature(predictor)->diagonal();
  Vector<double> totals;
  for (Index c = 0; c < own.loss.classes(); ++c) {
    totals.push_back(view(diagonal).segment(c * rows, rows).sum());
  }
  return totals;
}
