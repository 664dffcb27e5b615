#include "operators.h"

#include "l1path/problem/dense_operator.h"
#include "l1path/problem/sparse_operator.h"

using namespace l1path;

namespace {

// The R functions check what the user's own functions return.
template <class Base, class Scalar>
class CallbackOperator final : public Base {
 public:
  CallbackOperator(const Rcpp::List& design, Index rows, Index cols)
      : Base(rows, cols),
        forward_(design["forward"]),
        adjoint_(design["adjoint"]),
        column_(static_cast<SEXP>(design["column"])) {}

  Vector<Scalar> times(const SparseVector<Scalar>& x) const override {
    return read_vector<Scalar>(Rcpp::RObject(forward_(write_vector(densify(x, this->cols())))));
  }

  Vector<Scalar> transposed_times(const Vector<Scalar>& e) const override {
    return read_vector<Scalar>(Rcpp::RObject(adjoint_(write_vector(e))));
  }

  Vector<Scalar> column(int j) const override {
    if (Rf_isNull(column_)) return Base::column(j);
    const Rcpp::Function column(column_);
    return read_vector<Scalar>(Rcpp::RObject(column(j + 1)));
  }

 private:
  Rcpp::Function forward_;
  Rcpp::Function adjoint_;
  Rcpp::RObject column_;
};

// The three slots of a dgCMatrix.
struct BorrowedColumns {
  explicit BorrowedColumns(SEXP matrix)
      : start(R_do_slot(matrix, Rf_install("p"))),
        row(R_do_slot(matrix, Rf_install("i"))),
        value(R_do_slot(matrix, Rf_install("x"))) {}

  CompressedColumns view(Index rows, Index cols) const {
    return {rows, cols, start.data(), row.data(), value.data()};
  }

  Borrowed<int> start;
  Borrowed<int> row;
  Borrowed<double> value;
};

// The deleter holds the loan, so the numbers live as long as the operator.
template <class Stored, class Loan, class... Arguments>
std::shared_ptr<FloatOperator> make_holding(const Loan& loan, Arguments&&... arguments) {
  return {new Stored(std::forward<Arguments>(arguments)...), [loan](Stored* K) { delete K; }};
}

Index extent(const Rcpp::List& design, int which) {
  return Rcpp::IntegerVector(design["dim"])[which];
}

}  // namespace

std::shared_ptr<FloatOperator> float_operator(const Context& context, const Rcpp::List& design) {
  const Index rows = extent(design, 0);
  const Index cols = extent(design, 1);
  const auto kind = Rcpp::as<std::string>(design["kind"]);
  if (kind == "operator") {
    return std::make_unique<CallbackOperator<FloatOperator, double>>(design, rows, cols);
  }
  SEXP data = design["data"];
  Centring centring{read_vector<double>(design["centre"]),
                    read_vector<double>(design["root_weight"])};
  if (kind == "sparse") {
    const BorrowedColumns loan(data);
    return make_holding<SparseOperator>(loan, context, loan.view(rows, cols), std::move(centring));
  }
  const Borrowed<double> loan(data);
  return make_holding<DenseOperator>(loan, context, loan.data(), rows, cols, std::move(centring));
}

std::unique_ptr<RationalOperator> rational_operator(const Context& context,
                                                    const Rcpp::List& design) {
  const Index rows = extent(design, 0);
  const Index cols = extent(design, 1);
  const auto kind = Rcpp::as<std::string>(design["kind"]);
  if (kind == "operator") {
    return std::make_unique<CallbackOperator<RationalOperator, Rational>>(design, rows, cols);
  }
  SEXP data = design["data"];
  if (kind == "sparse") {
    const BorrowedColumns loan(data);
    const CompressedColumns matrix = loan.view(rows, cols);
    return std::make_unique<RationalMatrix>(context, rows, cols, [&](int j, const auto& add) {
      for (int t = matrix.start[j]; t < matrix.start[j + 1]; ++t) {
        add(matrix.row[t], as_typed(matrix.value[t]));
      }
    });
  }
  if (TYPEOF(data) == RAWSXP) {
    BigqReader reader(data);
    return std::make_unique<RationalMatrix>(context, rows, cols, [&](int /*j*/, const auto& add) {
      for (int i = 0; i < rows; ++i) add(i, reader.next());
    });
  }
  const Borrowed<double> loan(data);
  return std::make_unique<RationalMatrix>(context, rows, cols, [&](int j, const auto& add) {
    const double* column = loan.data() + j * rows;
    for (int i = 0; i < rows; ++i) add(i, as_typed(column[i]));
  });
}
