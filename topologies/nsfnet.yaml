# SNDlib's nobel-us (Orlowski, Wessäly, Pióro, Tomaszewski), by way of TopoHub
# (Jurkiewicz). See README.md in this folder.
# Lengths are in km.
name: nsfnet
nodes:
  - {name: Palo-Alto, lon: -122.07, lat: 37.25}
  - {name: San-Diego, lon: -117.08, lat: 32.42}
  - {name: Boulder, lon: -105.16, lat: 40.0}
  - {name: Washington, lon: -77.02, lat: 38.52}
  - {name: Atlanta, lon: -84.23, lat: 33.44}
  - {name: Urbana-Champaign, lon: -88.14, lat: 40.06}
  - {name: Ann-Arbor, lon: -83.43, lat: 42.16}
  - {name: Lincoln, lon: -96.42, lat: 40.47}
  - {name: Princeton, lon: -74.39, lat: 40.21}
  - {name: Ithaca, lon: -76.3, lat: 42.26}
  - {name: Pittsburgh, lon: -79.58, lat: 40.26}
  - {name: Houston, lon: -95.21, lat: 29.45}
  - {name: Salt-Lake-City, lon: -111.55, lat: 40.39}
  - {name: Seattle, lon: -122.24, lat: 47.33}
links:
  - {source: Palo-Alto, target: San-Diego, length: 704.13}
  - {source: Palo-Alto, target: Salt-Lake-City, length: 975.47}
  - {source: Palo-Alto, target: Seattle, length: 1121.25}
  - {source: San-Diego, target: Houston, length: 2108.66}
  - {source: San-Diego, target: Seattle, length: 1714.87}
  - {source: Boulder, target: Lincoln, length: 743.65}
  - {source: Boulder, target: Houston, length: 1482.54}
  - {source: Boulder, target: Salt-Lake-City, length: 544.51}
  - {source: Washington, target: Princeton, length: 294.05}
  - {source: Washington, target: Ithaca, length: 420.43}
  - {source: Washington, target: Houston, length: 1952.11}
  - {source: Atlanta, target: Pittsburgh, length: 863.79}
  - {source: Atlanta, target: Houston, length: 1131.68}
  - {source: Urbana-Champaign, target: Lincoln, length: 703.96}
  - {source: Urbana-Champaign, target: Pittsburgh, length: 727.69}
  - {source: Urbana-Champaign, target: Seattle, length: 2833.58}
  - {source: Ann-Arbor, target: Princeton, length: 786.74}
  - {source: Ann-Arbor, target: Ithaca, length: 587.33}
  - {source: Ann-Arbor, target: Salt-Lake-City, length: 2348.18}
  - {source: Princeton, target: Pittsburgh, length: 440.66}
  - {source: Ithaca, target: Pittsburgh, length: 353.07}
