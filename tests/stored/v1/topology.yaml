name: stored
nodes:
  - {name: Köln, lon: 6.96, lat: 50.94}
  - Zürich
  - Genève
  - "007"
links:
  - {source: Köln, target: Zürich, length: 410.5}
  - [Köln, Genève]
  - [Köln, 007]
