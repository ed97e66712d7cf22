"""A mixed-integer programme, as HiGHS takes it."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    import highspy

Terms = list[tuple[int, float]]  # variable and coefficient


class IntegerProgramme:
    """Variables, and rows over them."""

    def __init__(self) -> None:
        self._whole: list[bool] = []
        self._bounds: list[tuple[float, float]] = []
        self._rows: list[tuple[Terms, float, float]] = []

    def variable(self, *, whole: bool, least: float = 0, most: float = 1) -> int:
        self._whole.append(whole)
        self._bounds.append((least, most))
        return len(self._whole) - 1

    def row(self, terms: Terms, least: float, most: float = np.inf) -> None:
        self._rows.append((terms, least, most))

    def solver(self, costs: Mapping[int, float], **options: float) -> "highspy.Highs":
        """Ready to run. HiGHS is slow to import, and most commands do without it."""
        import highspy

        model = highspy.HighsLp()
        model.num_col_, model.num_row_ = len(self._whole), len(self._rows)
        model.col_cost_ = np.array([costs.get(each, 0.0) for each in range(model.num_col_)], float)
        model.col_lower_ = [float(least) for least, _ in self._bounds]
        model.col_upper_ = [float(most) for _, most in self._bounds]
        kinds = highspy.HighsVarType
        model.integrality_ = [kinds.kInteger if w else kinds.kContinuous for w in self._whole]
        model.row_lower_ = [least for _, least, _ in self._rows]
        model.row_upper_ = [most for _, _, most in self._rows]
        matrix = model.a_matrix_
        matrix.format_ = highspy.MatrixFormat.kRowwise
        matrix.start_ = np.cumsum([0, *(len(terms) for terms, _, _ in self._rows)]).tolist()
        matrix.index_ = [variable for terms, _, _ in self._rows for variable, _ in terms]
        matrix.value_ = [value for terms, _, _ in self._rows for _, value in terms]

        solver = highspy.Highs()  # type: ignore[no-untyped-call]
        solver.setOptionValue("output_flag", False)
        solver.setOptionValue("threads", 1)  # so that equal programmes always tie the same way
        for name, value in options.items():
            solver.setOptionValue(name, value)
        solver.passModel(model)
        return solver
