// Trend filtering, called from R.
#include "borrowed.h"
#include "host.h"
#include "l1path/trend/taut_string.h"
#include "l1path/trend/trend_filter.h"

using namespace l1path;
using Rcpp::Named;

namespace {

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
    Rcpp::IntegerVector rows;
    Rcpp::NumericVector jumps;
    Rcpp::NumericVector levels;
    const auto room = [&](Index count) {
      rows = Rcpp::IntegerVector(Rcpp::no_init(count));
      jumps = Rcpp::NumericVector(Rcpp::no_init(count));
      levels = Rcpp::NumericVector(Rcpp::no_init(count + 1));
      return StepPoint{rows.begin(), jumps.begin(), levels.begin()};
    };
    const StepPoint point = solve_steps(data, lambda[i], room, host.context());
    if (point.count < rows.size()) {
      rows = Rcpp::IntegerVector(rows.begin(), rows.begin() + point.count);
      jumps = Rcpp::NumericVector(jumps.begin(), jumps.begin() + point.count);
      levels = Rcpp::NumericVector(levels.begin(), levels.begin() + point.count + 1);
    }
    return Rcpp::List::create(Named("lambda") = lambda[i], Named("rows") = rows,
                              Named("jumps") = jumps, Named("rss") = point.rss,
                              Named("error") = point.error, Named("levels") = levels);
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
      point = {read_indices(start["rows"]), read_vector<double>(start["jumps"]), start["lambda"]};
    }
    point = filter.solve(lambda[i], point);
    Rcpp::NumericVector values = Rcpp::no_init(length(places));
    filter.evaluate(values.begin());
    return Rcpp::List::create(Named("lambda") = lambda[i],
                              Named("rows") = write_indices(point.knots),
                              Named("jumps") = point.jumps, Named("rss") = point.rss,
                              Named("error") = point.error, Named("values") = values);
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
