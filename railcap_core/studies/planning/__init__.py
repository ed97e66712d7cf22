"""The programme of upgrades that meets a forecast at the least discounted cost.

catalogue.py and trains.py read the measures table, and upgrading.py applies measures to
a line. states.py asks the capacity package what each combination carries, and solver.py chooses
among them. programme.py checks the choice against the resulting capacity, year by year, and
bounds.py keeps what each failed check teaches.
"""
