# yaml-language-server: $schema=settings.schema.json
# Three simulated copters on the 200 m example line. `hoverline init` writes a file with every setting explained.
version: 1

links:
  - udpin:127.0.0.1:14550

# Paths are relative to this file.
line: line.geojson
fleet: fleet.csv

# Seconds, from the first moment that the line is covered.
holdS: 10

rules:
  ceilingM: 60
  reserveFraction: 0.25
