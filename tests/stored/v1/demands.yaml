lightpaths:
  - {path: [Zürich, Köln, Genève], id: gold}
  - [Genève, Köln, 007]
  - {source: 007, target: Zürich, count: 1}
