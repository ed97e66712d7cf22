"""The chapters of a section's report, one module for each topic.

A chapter module has one public function, and calculates nothing::

    from railcap_core.report.charts import palette
    from railcap_core.model.tables.capacity import StretchCapacityRow
    from railcap_core.model.tables.spec import CURRENT
    from railcap_core.report.blocks import Chapter, Chart, Paragraph, Table, TableColumn
    from railcap_core.report.charts.plot import Plot, side_by_side
    from railcap_core.report.charts.series import Style
    from railcap_core.report.words.locale import Locale
    from railcap_core.report.view import SectionView

    def build(view: SectionView, locale: Locale) -> Chapter | None:
        rows = view.rows(StretchCapacityRow, CURRENT)
        if not rows:
            return None  # nothing to say, so no chapter
        answer = locale.say("The line passes {pairs:.1f} pairs a day.", pairs=rows[0].pairs)
        plot = Plot(locale.say("Stretch"), locale.say("Throughput, pairs a day"), x_is_whole=True)
        plot.add([[(row.position, row.pairs) for row in rows]], Style(palette.NAVY, marker="dot"))
        title = locale.say("The title states the chart's one point")
        chart = Chart(title, side_by_side([plot], 60, locale))
        table = Table(
            [TableColumn(locale.say("From")), TableColumn(locale.say("Period"), "min", digits=1)],
            [[row.from_station, row.period_min] for row in rows],
        )
        blocks = [Paragraph(answer, lead=True), chart, table]
        return Chapter(locale.say("Throughput"), blocks, finding=answer)

Blocks (blocks.py)
    Open with ``Paragraph(..., lead=True)``, which gives the answer. Then Heading, Paragraph,
    Bullets, Note, KeyFigures, Table, Chart, Passage, and PinUp for a page of its own.
    Tables take raw values and have at most about 8 columns and 25 rows; the rest is in Excel.
    A unit that labels.py knows ("Mt/year", "pairs/day", "min", "t") is translated for you.
    ``Chapter.finding`` is one short sentence, which page one shows if it has room.
    Set ``Chapter.illustrative`` from ``view.is_illustrative(tables)``.
    Page one has the recommendation, and the last chapter the defaults and sources: do not repeat
    them. The last chapter also lists the notes, or points to the chapter that shows one.

Words (words/locale.py)
    ``locale.say("literal {x:.1f}", x=...)`` and ``locale.plural("{count} train", "{count}
    trains", count)`` translate and fill in; a block also takes a ``Message``. Templates are string
    literals and whole sentences. ``{x:.1f}``, ``{x:+.1f}`` and ``{x:.0%}`` give local numbers, a
    bare int has no separator, and a date is written locally. ``locale.text(row.reason)``
    translates a stored sentence. ``locale.label("direction", "even")`` names a fixed value (see
    labels.py); a placeholder called ``direction``, ``train_class``, ``scenario`` or ``variant`` is
    labelled by itself. For a topic's own fixed values, keep a dict of Messages and use
    ``locale.text``. Also: ``number``, ``percent``, ``month``, ``date``, ``unit``, ``join``.

Charts (charts/sketch.py, charts/palette.py)
    A ``Sketch`` writes lines, boxes and text as SVG. ``Plot`` draws series against two axes on
    one, and ``bar_chart`` named bars. The title and caption are text around the SVG. ``fit``
    breaks a long name. Tell series apart by dash, marker or a label beside them as well as by
    colour. Every SVG element costs time in the PDF: draw many lines as one path, and avoid
    hundreds of markers, bars or labels. A PinUp's chart may be up to 170 mm high.

To look at a chapter, ``tests.report.preview.preview(build, results, folder)`` writes its PDF
pages as PNG files and returns their paths; ``text_of(build, results)`` there gives its words.
"""
