"""Weight limits, running times from physics, and the best train weight.

"A13" is equation 13 of Khusenov, Masharipov, Suyunbayev and Toychiyev 2025.
"""
