site_name: cyclewright
site_description: Equation-oriented modelling of power plants and their turbomachines
strict: true
use_directory_urls: false # so that the built site opens from a folder

theme:
  name: material
  font: false # it then needs no network
  features: [navigation.sections, navigation.footer, content.code.copy]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - pymdownx.superfences
  - toc: { permalink: true, toc_depth: 3 }

hooks: [docs/reference.py]
exclude_docs: |
  *.py
  __pycache__

nav:
  - Home: index.md
  - Tutorial: getting-started.md
  - Guides:
      - specifying.md
      - optimising.md
      - off-design.md
      - design.md
      - rating.md
      - studies.md
      - transients.md
      - results.md
      - pictures.md
      - ees.md
      - own-unit.md
      - coming-from.md
  - Ready plants:
      - Overview: ready-plants.md
      - orc-plant.md
      - geothermal-orc.md
      - steam-plant.md
      - combined-cycle.md
      - gas-turbine.md
      - small-machines.md
  - Fluids:
      - fluids.md
      - mixtures.md
      - gases.md
      - properties.md
  - Units:
      - units.md
      - hardware.md
      - curves.md
      - exchangers.md
      - sizing.md
      - costs.md
      - centrifugal-stage.md
      - axial-turbine.md
      - radial-turbine.md
      - steam-turbine.md
  - Evidence:
      - validation.md
      - performance.md
      - limits.md
  - Reference:
      - reference/command.md
      - reference/core.md
      - reference/units.md
      - reference/props.md
      - reference/flowsheets.md
      - reference/studies.md
      - reference/report.md
      - reference/ees.md
      - tables.md
      - maps.md
      - file-formats.md
      - upgrading.md
      - architecture.md
      - contributing.md
