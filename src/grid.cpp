// The descent to given lambdas, called from R.
#include "grid_problem.h"
#include "job.h"
#include "point_store.h"

using namespace l1path;
using Rcpp::Named;

namespace {

GridSettings read_settings(const GridProblem& problem, const Rcpp::List& given) {
  GridSettings settings;
  settings.lambda = read_vector<double>(given["lambda"]);
  settings.count = Rcpp::as<int>(given["nlambda"]);
  settings.min_lambda = given["min_lambda"];
  settings.min_lambda_ratio = given["min_lambda_ratio"];
  settings.tol = given["tol"];
  settings.max_nonzero = given["max_nonzero"];
  if (Rf_isNull(given["start"])) return settings;
  const Rcpp::List start = given["start"];
  settings.start = Start{{start["lambda"], problem.read_point(start, 0)},
                         {start["lambda_max"],
                          {start["gradient"], start["standardized_gradient"]},
                          start["null_deviance"],
                          start["null_unbounded"]}};
  return settings;
}

// The vector by which Copies tells columns apart.
Vector<double> probe_of(const Rcpp::List& loss, Index rows) {
  Vector<double> probe = probe_vector(rows, 1);
  const Vector<double> weights = read_vector<double>(loss["weights"]);
  for (Index i = 0; i < length(weights); ++i) {
    if (weights[i] == 0) probe[i] = 0;
  }
  return probe;
}

Rcpp::NumericVector write_work(const Work& work) {
  return Rcpp::NumericVector::create(
      Named("coordinate_passes") = work.coordinate_passes,
      Named("conjugate_gradient_steps") = work.conjugate_gradient_steps,
      Named("newton_steps") = work.newton_steps, Named("whole_passes") = work.whole_passes);
}

class GridStore {
 public:
  GridStore(const Context& context, const DescentProblem& problem)
      : context_(context), problem_(problem) {}

  Index size() const { return length(lambda_); }

  // Returns the number of non-zero coefficients.
  Index add(const GridPoint& point) {
    bytes_ += 12 * static_cast<double>(point.x.index.size());
    context_.require(bytes_, "The stored coefficients");
    SparseVector<double> coefficients;
    Vector<double> intercepts(problem_.loss.classes());
    for (Index i = 0; i < length(point.x.index); ++i) {
      const Unknown unknown = problem_.unknown(point.x.index[i]);
      if (problem_.is_intercept(unknown.column)) {
        intercepts[unknown.of_class] = point.x.value[i];
      } else {
        coefficients.push(unknown.number - unknown.of_class, point.x.value[i]);
      }
    }
    points_.add(coefficients);
    intercepts_.insert(intercepts_.end(), intercepts.begin(), intercepts.end());
    lambda_.push_back(point.lambda);
    deviance_.push_back(point.deviance);
    violation_.push_back(point.violation);
    is_unbounded_.push_back(point.is_unbounded);
    return length(coefficients.index);
  }

  Rcpp::List finish(const GridResult& result) {
    const PointLists points = points_.release(size());
    return Rcpp::List::create(
        Named("lambda") = lambda_, Named("support") = points.support,
        Named("values") = points.values, Named("intercepts") = intercepts_,
        Named("deviance") = deviance_, Named("kkt") = violation_,
        Named("unbounded") = is_unbounded_, Named("lambda_max") = result.null_model.lambda_max,
        Named("gradient") = result.null_model.gradient.stated,
        Named("standardized_gradient") = result.null_model.gradient.standardized,
        Named("null_deviance") = result.null_model.deviance,
        Named("null_unbounded") = result.null_model.is_unbounded,
        Named("stopped_by") = status_name(result.status), Named("message") = result.message,
        Named("work") = write_work(result.work));
  }

 private:
  const Context& context_;
  const DescentProblem& problem_;
  Vector<double> lambda_;
  PointStore<double> points_;
  Vector<double> intercepts_;
  Vector<double> deviance_;
  Vector<double> violation_;
  std::vector<bool> is_unbounded_;
  double bytes_ = 0;
};

class GridJob final : public Job {
 public:
  GridJob(const Rcpp::List& problem, const Rcpp::List& settings, const Rcpp::List& options)
      : Job(options),
        problem_(host().context(), problem),
        probe_(probe_of(problem["loss"], problem_.get().K.rows())),
        settings_(read_settings(problem_, settings)),
        report_(static_cast<SEXP>(settings["report"])),
        store_(host().context(), problem_.get()) {}

  void solve() override {
    Survey survey = problem_.get().K.survey(probe_);
    check_column_sizes(problem_.get().K, survey);
    result_ = problem_.solver().run(host().context(), settings_, std::move(survey),
                                    [&](const GridPoint& point) { observe(point); });
  }

  Rcpp::List result() override { return store_.finish(result_); }

 private:
  void observe(const GridPoint& point) {
    const auto nonzero = static_cast<double>(store_.add(point));
    host().show_progress(store_.size(), point.lambda);
    if (Rf_isNull(report_)) return;
    const Rcpp::Function report(report_);
    report(static_cast<double>(store_.size()), point.lambda, point.deviance, nonzero,
           point.violation);
  }

  GridProblem problem_;
  Vector<double> probe_;
  GridSettings settings_;
  Rcpp::RObject report_;  // a function, or NULL
  GridStore store_;
  GridResult result_;
};

}  // namespace

std::unique_ptr<GridSolver> net_solver(const DescentProblem& problem, ElasticNet net) {
  return std::make_unique<PenaltySolver<ElasticNet>>(problem, std::move(net));
}

std::unique_ptr<Job> grid_job(const Rcpp::List& problem, const Rcpp::List& settings,
                              const Rcpp::List& options) {
  return std::make_unique<GridJob>(problem, settings, options);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_grid(const Rcpp::List& problem, const Rcpp::List& settings,
                     const Rcpp::List& options) {
  GridJob job(problem, settings, options);
  job.solve();
  return job.result();
}

// [[Rcpp::export(rng = false)]]
std::vector<double> core_freedom(const Rcpp::List& problem, const Rcpp::List& solutions,
                                 const Rcpp::List& options) {
  Host host(options);
  const GridProblem given(host.context(), problem);
  std::vector<GridPoint> points;
  for (const double lambda : read_vector<double>(solutions["lambda"])) {
    points.push_back({lambda, given.read_point(solutions, static_cast<int>(points.size()))});
  }
  return given.solver().freedom(host.context(), points);
}
