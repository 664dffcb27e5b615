// The homotopy, called from R.
#include "differences.h"
#include "job.h"
#include "l1path/exact/exact_path.h"
#include "operators.h"
#include "point_store.h"

using namespace l1path;
using Rcpp::Named;

namespace {

template <class Scalar>
PathSettings<Scalar> read_settings(const Rcpp::List& given) {
  PathSettings<Scalar> settings;
  settings.stops = {
      read_scalar<Scalar>(given["min_lambda"]),    read_scalar<Scalar>(given["min_lambda_ratio"]),
      read_optional<Scalar>(given["max_l1_norm"]), read_scalar<Scalar>(given["min_discrepancy"]),
      Rcpp::as<double>(given["max_nonzero"]),      Rcpp::as<double>(given["max_nodes"])};
  settings.method = static_cast<Method>(Rcpp::as<int>(given["method"]));
  settings.trace = given["trace"];
  return settings;
}

// Keeps the nodes for R.
template <class Scalar>
class PathStore {
 public:
  PathStore(const Context& context, const Rcpp::List& settings)
      : context_(context),
        keeps_path_(settings["keep_path"]),
        extra_bytes_(settings["extra_bytes"]) {}

  void add(const Node<Scalar>& node) {
    if (!keeps_path_) fields_ = {};
    fields_.bytes += fields_.points.add(node.x) + extra_bytes_;
    if (!fields_.lambda.empty()) {
      context_.require(fields_.bytes, "The stored path (see `keep_path`)");
      fields_.unique.push_back(as_logical(node.unique));
    }
    fields_.lambda.push_back(node.lambda);
    fields_.l1_norm.push_back(node.l1_norm);
    fields_.discrepancy.push_back(node.discrepancy);
    for (const Scalar& multiplier : node.multipliers) fields_.multipliers.push_back(multiplier);
    lambda_squared_ = node.lambda_squared;
  }

  // Takes back the last nodes; `last` is the one before them.
  void retract(Index count, const Node<Scalar>& last) {
    if (!keeps_path_) return add(last);
    const Index kept = length(fields_.lambda) - count;
    fields_.multipliers.resize(kept * length(last.multipliers));
    fields_.unique.resize(kept - 1);
    fields_.lambda.resize(kept);
    fields_.l1_norm.resize(kept);
    fields_.discrepancy.resize(kept);
    fields_.points.keep_first(kept);
  }

  Rcpp::List finish(const PathResult<Scalar>& result) {
    const PointLists points = fields_.points.release(length(fields_.lambda));
    return Rcpp::List::create(
        Named("lambda") = write_vector(fields_.lambda),
        Named("l1_norm") = write_vector(fields_.l1_norm),
        Named("discrepancy") = write_vector(fields_.discrepancy), Named("support") = points.support,
        Named("values") = points.values, Named("multipliers") = write_vector(fields_.multipliers),
        Named("unique") = Rcpp::LogicalVector(fields_.unique.begin(), fields_.unique.end()),
        Named("lambda_max") = write_scalar(result.lambda_max),
        Named("lambda_squared") =
            lambda_squared_ ? write_scalar(*lambda_squared_) : Rcpp::RObject(),
        Named("stopped_by") = status_name(result.status), Named("message") = result.message,
        Named("added_ridge") = result.added_ridge, Named("doubts") = result.doubts);
  }

 private:
  struct Fields {
    Vector<Scalar> lambda;
    Vector<Scalar> l1_norm;
    Vector<Scalar> discrepancy;
    Vector<Scalar> multipliers;
    PointStore<Scalar> points;
    std::vector<int> unique;
    double bytes = 0;
  };

  const Context& context_;
  bool keeps_path_;
  double extra_bytes_;  // that the R layer will store for each node
  Fields fields_;
  std::optional<Scalar> lambda_squared_;
};

template <class Scalar>
Rcpp::List node_details(const Node<Scalar>& node) {
  return Rcpp::List::create(Named("l1_norm") = write_scalar(node.l1_norm),
                            Named("discrepancy") = write_scalar(node.discrepancy),
                            Named("tied") = write_indices(node.tied),
                            Named("moving") = write_indices(node.direction.index),
                            Named("direction") = write_vector(node.direction.value));
}

template <class Scalar>
class PathJob final : public Job {
 public:
  PathJob(const Rcpp::List& problem, const Rcpp::List& settings, const Rcpp::List& options)
      : Job(options),
        design_(problem["design"]),
        is_gram_(Rcpp::as<std::string>(design_["kind"]) == "gram"),
        K_(make_operator<Scalar>(host().context(), design_)),
        y_(read_vector<Scalar>(problem["y"])),
        terms_(read_terms<Scalar>(problem["terms"])),
        settings_(read_settings<Scalar>(settings)),
        graph_(read_graph_problem(problem["graph"])),
        survey_(known_survey()),
        store_(host().context(), settings) {
    settings_.last_node_only = !Rcpp::as<bool>(settings["keep_path"]) && !host().is_watched();
  }

  void solve() override {
    const NodeObserver<Scalar> observer = [&](const Node<Scalar>& node) { return observe(node); };
    if constexpr (kIsExact<Scalar>) {
      // For Gram input, K is K'K and y is K'y.
      const RationalData data{*K_, is_gram_, is_gram_ ? y_ : K_->transposed_times(y_),
                              is_gram_ ? read_scalar<Scalar>(design_["total"]) : dot(y_, y_)};
      result_ = find_path(host().context(), data, y_, terms_, settings_, observer);
    } else if (graph_) {
      result_ = graph_path(host().context(), *graph_, terms_, settings_, observer);
    } else {
      result_ =
          find_path(host().context(), *K_, y_, terms_, settings_, observer, std::move(survey_));
      if (result_.kept_node) store_.retract(result_.retracted, *result_.kept_node);
      nodes_ -= result_.retracted;
      if (result_.closing_node) observe(*result_.closing_node);
    }
  }

  Rcpp::List result() override {
    Rcpp::List fields = store_.finish(result_);
    if (kIsExact<Scalar>) return fields;
    fields["nodes"] = static_cast<double>(nodes_);
    fields["swept_nodes"] = static_cast<double>(result_.swept_nodes);
    return fields;
  }

 private:
  std::optional<Survey> known_survey() {
    if (!design_.containsElementNamed("survey")) return {};
    const Rcpp::List survey = design_["survey"];
    return Survey{read_vector<double>(survey["correlation"]),
                  read_vector<double>(survey["squared_norm"])};
  }

  Status observe(const Node<Scalar>& node) {
    store_.add(node);
    const Index counter = nodes_++;
    host().show_progress(counter, nearest_double(node.lambda));
    if (!host().is_watched()) return Status::running;
    const Vector<Scalar> residual = K_->residual(y_, node.x);
    Vector<Scalar> neg_gradient = is_gram_ ? residual : K_->transposed_times(residual);
    if (graph_) {
      std::copy(node.multipliers.begin(), node.multipliers.end(), neg_gradient.begin());
    } else {
      terms_.complete_neg_gradient(node.x, node.multipliers, neg_gradient);
    }
    return host().watch(counter, densify(node.x, K_->cols()), write_vector(residual), neg_gradient,
                        node.lambda, node_details(node));
  }

  Rcpp::List design_;
  bool is_gram_;
  decltype(make_operator<Scalar>({}, {})) K_;
  Vector<Scalar> y_;
  Terms<Scalar> terms_;
  PathSettings<Scalar> settings_;
  std::optional<GraphProblem> graph_;
  std::optional<Survey> survey_;
  PathStore<Scalar> store_;
  PathResult<Scalar> result_;
  Index nodes_ = 0;
};

}  // namespace

std::unique_ptr<Job> path_job(const Rcpp::List& problem, const Rcpp::List& settings,
                              const Rcpp::List& options) {
  if (Rcpp::as<bool>(problem["exact"])) {
    return std::make_unique<PathJob<Rational>>(problem, settings, options);
  }
  return std::make_unique<PathJob<double>>(problem, settings, options);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List core_path(const Rcpp::List& problem, const Rcpp::List& settings,
                     const Rcpp::List& options) {
  const std::unique_ptr<Job> job = path_job(problem, settings, options);
  job->solve();
  return job->result();
}
