// Paths with a penalty on D x: the change of variables, the way back from it, and graphs.
#include "differences.h"

#include "host.h"
#include "l1path/differences/elimination.h"
#include "l1path/differences/graph_segment.h"
#include "operators.h"
#include "point_store.h"

using namespace l1path;
using Rcpp::Named;

namespace {

// So many vectors are multiplied at a time.
constexpr Index kBlock = 32;

Graph read_graph(const Rcpp::List& given) {
  return {read_indices(given["from"]), read_indices(given["to"]),
          read_vector<double>(given["size"]), Rcpp::as<int>(given["ground"]) - 1};
}

SparseVector<double> read_point(const Rcpp::List& points, Index which) {
  return {read_indices(Rcpp::List(points["support"])[which]),
          read_vector<double>(Rcpp::List(points["values"])[which])};
}

Index count_points(const Rcpp::List& points) { return Rf_xlength(points["support"]); }

// The columns of a dgCMatrix.
std::vector<SparseVector<double>> read_columns(const Rcpp::S4& matrix) {
  const auto start = Rcpp::as<Indices>(matrix.slot("p"));
  const auto row = Rcpp::as<Indices>(matrix.slot("i"));
  const auto value = read_vector<double>(matrix.slot("x"));
  std::vector<SparseVector<double>> columns(start.size() - 1);
  for (Index j = 0; j < length(columns); ++j) {
    for (int t = start[j]; t < start[j + 1]; ++t) columns[j].push(row[t], value[t]);
  }
  return columns;
}

// A matrix whose columns are finish(K x), for each x that point() gives.
template <class Point, class Finish>
Rcpp::NumericMatrix images(const Context& context, const FloatOperator& K, Index rows, Index count,
                           const Point& point, const Finish& finish) {
  Rcpp::NumericMatrix result(static_cast<int>(rows), static_cast<int>(count));
  for (Index first = 0; first < count; first += kBlock) {
    std::vector<SparseVector<double>> block(std::min(kBlock, count - first));
    std::vector<const SparseVector<double>*> addresses;
    for (Index t = 0; t < length(block); ++t) addresses.push_back(&(block[t] = point(first + t)));
    const Eigen::MatrixXd part = finish(K.times_each(addresses));
    std::copy_n(part.data(), part.size(), result.begin() + first * rows);
    context.poll();
  }
  return result;
}

Rcpp::List write_points(PointStore<double>& store, Index count) {
  const PointLists lists = store.release(count);
  return Rcpp::List::create(Named("support") = lists.support, Named("values") = lists.values);
}

}  // namespace

std::optional<GraphProblem> read_graph_problem(SEXP given) {
  if (Rf_isNull(given)) return {};
  const Rcpp::List fields(given);
  return GraphProblem{read_graph(fields), read_vector<double>(fields["mass"]),
                      read_vector<double>(fields["target"]), Rcpp::as<double>(fields["level"]),
                      Rcpp::as<double>(fields["rest"])};
}

PathResult<double> graph_path(const Context& context, const GraphProblem& problem,
                              const Terms<double>& terms, const PathSettings<double>& settings,
                              const NodeObserver<double>& observer) {
  GraphSegment segment(problem, terms);
  Homotopy<GraphSegment> homotopy(context, segment, settings);
  Reporter<double> reporter(terms, settings.stops, observer,
                            [](const Vector<double>& flow) { return flow; });
  // Each edge has the equality that defines its z, so the flow may bend before x moves.
  const Vertex<double> start{all_indices(problem.graph.edges()), {}, {}, {}};
  return follow_path(reporter, homotopy.first_node(start), [&] {
    std::optional<Node<double>> node;
    keeps_precision([&] { node = homotopy.next_node(); });
    return node;
  });
}

// `rows` is D', as a dgCMatrix; they are taken in `turns`. Gives T, the coordinate that each row
// becomes or else 0, and in `dependent` a row of D T for each of the latter.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_eliminate(const Rcpp::S4& rows, const Rcpp::List& turns,
                          const std::vector<double>& size, const Rcpp::List& options) {
  const Host host(options);
  const auto given = read_columns(rows);
  Elimination elimination(host.context(), size);
  Indices coordinate(given.size(), -1);
  for (SEXP turn : turns) elimination.take(given, read_indices(turn), coordinate);
  Indices left;
  for (int i = 0; i < length(given); ++i) {
    if (coordinate[i] < 0) left.push_back(i);
  }
  const int cols = static_cast<int>(size.size());
  Rcpp::NumericMatrix basis(cols, cols);
  Eigen::Map<Eigen::MatrixXd>(basis.begin(), cols, cols) = elimination.transposed().transpose();
  Rcpp::NumericMatrix dependent(static_cast<int>(left.size()), cols);
  Eigen::Map<Eigen::MatrixXd> entries(dependent.begin(), length(left), cols);
  for (Index i = 0; i < length(left); ++i) {
    entries.row(i) = elimination.combination(given[left[i]]);
  }
  return Rcpp::List::create(Named("basis") = basis, Named("dependent") = dependent,
                            Named("coordinate") = write_indices(coordinate));
}

// K X
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_times(const Rcpp::List& design, const Rcpp::NumericMatrix& X,
                               const Rcpp::List& options) {
  const Host host(options);
  const auto K = float_operator(host.context(), design);
  const auto column = [&](Index j) {
    return nonzeros(Vector<double>(X.begin() + j * K->cols(), X.begin() + (j + 1) * K->cols()));
  };
  return images(host.context(), *K, K->rows(), X.ncol(), column,
                [](Eigen::MatrixXd image) { return image; });
}

// The first `rows` entries of K'(y - K x), for each of some points.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_remainders(const Rcpp::List& problem, const Rcpp::List& points, int rows,
                                    const Rcpp::List& options) {
  const Host host(options);
  const auto K = float_operator(host.context(), problem["design"]);
  const Vector<double> y = read_vector<double>(problem["y"]);
  const Indices wanted = all_indices(rows);
  return images(
      host.context(), *K, rows, count_points(points),
      [&](Index t) { return read_point(points, t); },
      [&](const Eigen::MatrixXd& image) -> Eigen::MatrixXd {
        return K->dots_each(wanted, (-image).colwise() + view(y)).transpose();
      });
}

// Splits points that start with the `rows` entries of z = D x. Without a `basis` the rest is x, and
// else x is the basis times the whole point. `edges` is a graph, with the `row` of D for each edge
// and the `mass` of each vertex.
// [[Rcpp::export(rng = false)]]
Rcpp::List core_split_points(const Rcpp::List& points, int rows, SEXP basis,
                             const Rcpp::List& edges, const Rcpp::List& options) {
  const Host host(options);
  const auto T = Rf_isNull(basis) ? nullptr : float_operator(host.context(), basis);
  const Graph graph = read_graph(edges);
  const Indices row_of_edge = read_indices(edges["row"]);
  const Vector<double> mass = read_vector<double>(edges["mass"]);
  PointStore<double> differences;
  PointStore<double> minimizers;
  const Index count = count_points(points);
  for (Index t = 0; t < count; ++t) {
    const SparseVector<double> point = read_point(points, t);
    SparseVector<double> z;
    Vector<double> x = T ? T->times(point) : Vector<double>(graph.ground);
    std::vector<char> is_open(rows);
    for (Index i = 0; i < length(point.index); ++i) {
      if (point.index[i] < rows) {
        z.push(point.index[i], point.value[i]);
        is_open[point.index[i]] = 1;
      } else if (!T) {
        x[point.index[i] - rows] = point.value[i];
      }
    }
    fuse(graph, gather(is_open, row_of_edge), mass, x.data());
    differences.add(z);
    minimizers.add(nonzeros(x));
  }
  return Rcpp::List::create(Named("differences") = write_points(differences, count),
                            Named("minimizers") = write_points(minimizers, count));
}
