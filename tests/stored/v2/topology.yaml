name: stored
links:
  - {source: Köln, target: Zürich, length: 410.5, fibres: 2}
  - {source: Zürich, target: Genève, length: 224}
  - {source: Genève, target: Lyon, length: 150}
  - {source: Lyon, target: Metz, length: 460}
  - {source: Metz, target: Köln, length: 260}
