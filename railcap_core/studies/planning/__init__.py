"""The programme of upgrades that meets a forecast at the least discounted cost.

catalogue.py and trains.py read the measures table, and upgrading.py applies measures to
a line. states.py asks the capacity package what each combination carries, solver.py chooses among
them, and programme.py checks the choice on the whole line, year by year.
"""
