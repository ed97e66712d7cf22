import inspect
import re

import duckdb
import pytest
from hypothesis import given
from hypothesis import strategies as st

from railcap_core.common.resources import resource
from railcap_core.studies.capacity import formulas

SCRIPT = resource("sql", "macros.sql").read_text()
MACROS = dict(re.findall(r"REPLACE MACRO (\w+)\((.*?)\)", SCRIPT))
numbers = st.integers(1, 3000) | st.floats(0.01, 3000).map(lambda value: round(value, 2))


@pytest.fixture(scope="module")
def con():
    return duckdb.connect().execute(SCRIPT)


@pytest.mark.parametrize("name", MACROS)
@given(st.data())
def test_a_macro_gives_what_its_python_twin_gives(con, name, data):
    formula = getattr(formulas, name)
    assert list(inspect.signature(formula).parameters) == MACROS[name].split(", ")
    arguments = [data.draw(numbers) for _ in MACROS[name].split(",")]
    ((found,),) = con.execute(f"SELECT {name}({str(arguments)[1:-1]})").fetchall()
    assert found == pytest.approx(formula(*arguments), rel=1e-12, abs=1e-9)


@pytest.mark.parametrize("name", MACROS)
def test_a_blank_argument_gives_a_blank_result(con, name):
    ones = ", 1" * MACROS[name].count(",")
    assert con.execute(f"SELECT {name}(NULL{ones})").fetchall() == [(None,)]
