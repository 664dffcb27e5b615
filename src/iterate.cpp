// The iterative schemes and the two shrink rules, called from R.
#include "host.h"
#include "l1path/differences/primal_dual.h"
#include "l1path/iterative/iteration.h"
#include "l1path/iterative/operator_norm.h"
#include "operators.h"

using namespace l1path;
using Rcpp::Named;

namespace {

template <class Scalar>
Scheme<Scalar> read_scheme(const Rcpp::List& given) {
  Scheme<Scalar> scheme;
  scheme.lambda = read_optional<Scalar>(given["lambda"]);
  scheme.radius = read_scalar<Scalar>(given["radius"]);
  scheme.grows_radius = given["grows_radius"];
  scheme.step = read_optional<Scalar>(given["step"]);
  scheme.safeguard = given["safeguard"];
  scheme.accelerate = given["accelerate"];
  scheme.max_iter = Rcpp::as<int>(given["max_iter"]);
  scheme.tol = given["tol"];
  return scheme;
}

double default_step(const Context& context, const FloatOperator& K, const Terms<double>& terms) {
  const double curvature = squared_operator_norm(context, K) + terms.ridge_of(0);
  return curvature > 0 ? 1 / curvature : 1;
}
Rational default_step(const Context&, const RationalOperator&, const Terms<Rational>&) { return 1; }

// Runs an iteration for R. add_own() adds to a list what only this kind of iteration knows.
template <class Runner, class Scalar, class AddOwn>
Rcpp::List record(Runner& iteration, const Scheme<Scalar>& scheme, Host& host,
                  const AddOwn& add_own) {
  Vector<Scalar> l1_norm;
  Vector<Scalar> discrepancy;
  Vector<Scalar> optimality;
  const IterationResult<Scalar> result = iteration.run([&](const Iterate<Scalar>& state) {
    l1_norm.push_back(state.l1_norm);
    discrepancy.push_back(state.discrepancy);
    optimality.push_back(state.optimality);
    host.context().require(24.0 * static_cast<double>(l1_norm.size()),
                           "The record of the iterations");
    host.show_progress(state.counter, nearest_double(state.optimality));
    if (!host.is_watched()) return Status::running;
    Rcpp::List details = Rcpp::List::create(Named("l1_norm") = write_scalar(state.l1_norm),
                                            Named("discrepancy") = write_scalar(state.discrepancy));
    add_own(details);
    return host.watch(state.counter, state.x, write_vector(state.residual), state.neg_gradient,
                      state.lambda, details);
  });
  Rcpp::List fields = Rcpp::List::create(
      Named("x") = write_vector(result.last.x),
      Named("iterations") = static_cast<int>(result.last.counter),
      Named("converged") = result.converged, Named("lambda") = write_scalar(result.last.lambda),
      Named("step") = scheme.step ? write_scalar(*scheme.step) : Rcpp::RObject(),
      Named("l1_norm") = write_vector(l1_norm), Named("discrepancy") = write_vector(discrepancy),
      Named("optimality") = write_vector(optimality),
      Named("stopped_by") = status_name(result.status), Named("message") = result.message);
  add_own(fields);
  return fields;
}

template <class Scalar>
Rcpp::List iterate(const Rcpp::List& problem, const Rcpp::List& settings, Host& host) {
  const Context& context = host.context();
  const auto K = make_operator<Scalar>(context, problem["design"]);
  const Vector<Scalar> y = read_vector<Scalar>(problem["y"]);
  const Terms<Scalar> terms = read_terms<Scalar>(problem["terms"]);
  if constexpr (!kIsExact<Scalar>) {
    if (K->storage() != Storage::none) check_column_sizes(*K, K->survey(y));
  }
  Scheme<Scalar> scheme = read_scheme<Scalar>(settings);
  if (Rcpp::as<bool>(settings["fixed_step"]) && !scheme.step) {
    scheme.step = default_step(context, *K, terms);
  }
  Vector<Scalar> start = read_vector<Scalar>(settings["start"]);
  if constexpr (!kIsExact<Scalar>) {
    if (!Rf_isNull(settings["differences"])) {
      const Rcpp::List given = settings["differences"];
      const auto matrix = float_operator(context, given["design"]);
      const auto transposed = float_operator(context, given["transposed"]);
      const Differences D{*matrix, *transposed, read_terms<double>(given["terms"])};
      PrimalDual iteration(context, *K, y, D, terms, scheme, std::move(start));
      return record(iteration, scheme, host, [&](Rcpp::List& fields) {
        fields["dual"] = write_vector(iteration.dual());
        fields["support"] = write_indices(iteration.support());
      });
    }
  }
  Iteration iteration(context, *K, y, terms, scheme, std::move(start));
  return record(iteration, scheme, host, [](Rcpp::List& /*fields*/) {});
}

template <class Scalar>
Rcpp::RObject project(SEXP point, SEXP radius, const Rcpp::List& given) {
  const Terms<Scalar> terms = read_terms<Scalar>(given);
  Vector<Scalar> x = read_vector<Scalar>(point);
  clip(terms, x);
  if (!Rf_isNull(radius)) project_on_ball(terms.weight, read_scalar<Scalar>(radius), x);
  return write_vector(x);
}

template <class Scalar>
Rcpp::RObject threshold(SEXP point, const Rcpp::List& given) {
  const Terms<Scalar> terms = read_terms<Scalar>(given);
  Vector<Scalar> x = read_vector<Scalar>(point);
  clip(terms, x);
  for (Index j = 0; j < length(x); ++j) x[j] = soft_threshold(x[j], terms.weight[j]);
  return write_vector(x);
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List core_iterate(const Rcpp::List& problem, const Rcpp::List& settings,
                        const Rcpp::List& options) {
  Host host(options);
  if (Rcpp::as<bool>(problem["exact"])) return iterate<Rational>(problem, settings, host);
  return iterate<double>(problem, settings, host);
}

// [[Rcpp::export(rng = false)]]
Rcpp::RObject core_project(SEXP x, SEXP radius, const Rcpp::List& terms) {
  return TYPEOF(x) == RAWSXP ? project<Rational>(x, radius, terms)
                             : project<double>(x, radius, terms);
}

// The weights are the thresholds.
// [[Rcpp::export(rng = false)]]
Rcpp::RObject core_threshold(SEXP x, const Rcpp::List& terms) {
  return TYPEOF(x) == RAWSXP ? threshold<Rational>(x, terms) : threshold<double>(x, terms);
}
