// Trend filtering, called from R.
#include "borrowed.h"
#include "host.h"
#include "l1path/trend/taut_string.h"
#include "l1path/trend/trend_filter.h"

using namespace l1path;
using Rcpp::Named;

namespace {

Rcpp::List write_point(const TrendPoint& point, const char* name, const Rcpp::RObject& values) {
  return Rcpp::List::create(Named("rows") = write_indices(point.knots),
                            Named("jumps") = point.jumps, Named("rss") = point.rss,
                            Named("error") = point.error, Named(name) = values);
}

// solve(i) gives the point at lambda i. A run that is cut short keeps the points before.
template <class Solve>
Rcpp::List solve_each(Host& host, const Vector<double>& lambda, double lambda_max,
                      const Solve& solve) {
  Rcpp::List points(lambda.size());
  Status status = Status::end;
  std::string message;
  double knots = 0;
  try {
    for (Index i = 0; i < length(lambda); ++i) {
      host.context().poll();
      const Rcpp::List point = solve(i);
      knots += static_cast<double>(Rf_xlength(point["rows"]));
      host.context().require(20 * knots, "The knots of all lambdas");
      points[i] = point;
      host.show_progress(i + 1, lambda[i]);
    }
  } catch (const Interrupted&) {
    status = Status::interrupt;
  } catch (const LimitExceeded& limit) {
    status = Status::limit;
    message = limit.what();
  }
  return Rcpp::List::create(Named("points") = points, Named("lambda_max") = lambda_max,
                            Named("stopped_by") = status_name(status), Named("message") = message);
}

Rcpp::List steps(Host& host, const Rcpp::List& series, const Vector<double>& lambda) {
  const Borrowed<double> y(series["y"]);
  const Vector<double> w = read_vector<double>(series["w"]);
  const StepData data(y.data(), w.empty() ? nullptr : w.data(), Rf_length(series["y"]));
  return solve_each(host, lambda, data.lambda_max, [&](Index i) {
    const StepPoint point = solve_steps(data, lambda[i], host.context());
    return write_point(point, "levels", write_vector(point.levels));
  });
}

template <int K>
Rcpp::List splines(Host& host, const Rcpp::List& series, const Vector<double>& lambda,
                   const Rcpp::List& starts, const Vector<double>& places) {
  const Vector<double> y = read_vector<double>(series["y"]);
  Vector<double> w = read_vector<double>(series["w"]);
  w.resize(y.size(), 1);
  TrendFilter<K> filter(read_vector<double>(series["x"]), y, std::move(w), places, host.context());
  TrendPoint point;
  return solve_each(host, lambda, filter.lambda_max(), [&](Index i) {
    if (i < starts.size()) {
      const Rcpp::List start = starts[i];
      point = {read_indices(start["rows"]), read_vector<double>(start["jumps"])};
    }
    point = filter.solve(lambda[i], point);
    Rcpp::NumericVector values = Rcpp::no_init(length(places));
    filter.evaluate(values.begin());
    return write_point(point, "values", static_cast<SEXP>(values));
  });
}

}  // namespace

// The first lambdas begin at `starts`, and each of the rest at the point before it. A point has its
// `values` at the rising `places`; for order 0 it has the `levels` of its pieces instead.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_trend(const Rcpp::List& series, int order, const std::vector<double>& lambda,
                      const Rcpp::List& starts, const std::vector<double>& places,
                      const Rcpp::List& options) {
  Host host(options);
  try {
    if (order == 0) return steps(host, series, lambda);
    if (order == 1) return splines<1>(host, series, lambda, starts, places);
    if (order == 2) return splines<2>(host, series, lambda, starts, places);
    return splines<3>(host, series, lambda, starts, places);
  } catch (const PrecisionLost&) {
    return Rcpp::List::create(Named("stopped_by") = status_name(Status::precision));
  }
}
