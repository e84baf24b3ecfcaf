site_name: hssp
site_description: Pick the k of n points that together dominate the most volume.
site_dir: build/site

# It adds README.md, formulations/, examples/ and reference/, and keeps the repository's paths.
hooks: [scripts/manual/hooks.py]
watch: [README.md, examples, formulations, hssp]
extra_css: [docs/site.css]

theme:
  name: material
  font: false
  icon:
    logo: material/stairs-down
  features: [content.code.copy, navigation.footer, navigation.tabs, search.highlight]

validation:
  anchors: warn
  omitted_files: warn
  unrecognized_links: warn

not_in_nav: "*.py.md"

markdown_extensions:
  - admonition
  - mkdocs-click
  - pymdownx.arithmatex: { generic: true, tex_inline_wrap: ["", ""], tex_block_wrap: ["", ""] }
  - pymdownx.highlight
  - pymdownx.superfences
  - tables
  - toc: { permalink: true }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_section_style: list
            docstring_style: numpy
            extensions: [scripts/manual/numpydoc_forms.py]
            filters: ["!^_"]
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_source: false

nav:
  - Start:
      - Overview: README.md
      - Tutorial: docs/tutorial.md
      - Concepts: docs/concepts.md
      - docs/guarantees.md
      - docs/compiling.md
  - How to:
      - docs/constraints.md
      - docs/shortlists.md
      - docs/scripting.md
      - docs/methods.md
      - docs/files.md
      - docs/measuring.md
      - docs/comparing.md
      - docs/paper.md
      - docs/instances.md
      - examples/README.md
  - Reference:
      - What is public: docs/python.md
      - reference/hssp.md
      - reference/hssp.constraints.md
      - reference/hssp.hv.md
      - reference/hssp.instances.md
      - reference/hssp.models.md
      - reference/hssp.plot.md
      - reference/hssp.integrations.md
      - docs/command.md
      - reference/options.md
      - reference/methods.md
      - reference/hv-algorithms.md
  - Theory:
      - formulations/README.md
      - formulations/triangles.md
      - formulations/certificates.md
      - formulations/box-ilp.md
      - formulations/triangle-ilp.md
      - formulations/region-cuts.md
      - formulations/cell-bound.md
      - formulations/branch-and-bound.md
      - formulations/dynamic-programs.md
      - formulations/k-link.md
      - formulations/rays.md
      - formulations/constraints.md
      - docs/survey.md
      - docs/bibliography.md
  - Benchmarks:
      - docs/benchmarks/peers.md
      - docs/benchmarks/exact.md
      - docs/benchmarks/certificates.md
      - docs/benchmarks/hard-instances.md
      - docs/benchmarks/many-objectives.md
      - docs/benchmarks/comparison.md
      - docs/benchmarks/questions.md
      - docs/benchmarks/constraints.md
      - docs/benchmarks/shortlists.md
      - docs/benchmarks/history.md
      - docs/benchmarks/first-run.md
      - docs/algorithms.md
  - docs/contributing.md
