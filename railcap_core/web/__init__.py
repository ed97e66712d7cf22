"""The pages of ``railcap serve``. They call workflows, and show what those give."""
