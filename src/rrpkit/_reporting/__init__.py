"""One way to make a table, a chart and a page. It knows nothing of plans or studies.

`table` and `document` hold what is said. `terminal`, `page`, `spreadsheets`, `markdown` and
`latex` lay it out, and each keeps users' text as text.
`canvas` is what every chart is drawn on.
"""
