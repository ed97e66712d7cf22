"""Throughput, carrying capacity, utilisation and reserve.

"A7" is equation 7 of Khusenov, Masharipov, Suyunbayev and Toychiyev 2025, "C" is Khusenov 2026
and "D" is Shirokova, Kuzmina, Odudenko and Sankova 2022. docs/methods.md has the references.
"""
