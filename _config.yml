title: The Multivariate Normal
author: the mvncourse authors
copyright: "2026"

execute:
  execute_notebooks: cache
  timeout: 120
  # A warning from a chapter's code is a warning of the build.
  stderr_output: warn

parse:
  myst_enable_extensions: [attrs_block, dollarmath]

html:
  home_page_in_navbar: true

sphinx:
  recursive_update: true
  config:
    # The book is rooted beside the assignments' solutions and students' work.
    include_patterns: ["chapters/*.md"]
    # Jupyter Book's own list, less sphinx_thebe: it loads scripts from the network, and throws
    # an error on every page.
    extensions:
      - sphinx_togglebutton
      - sphinx_copybutton
      - myst_nb
      - jupyter_book
      - sphinx_comments
      - sphinx_external_toc
      - sphinx_design
      - sphinx_book_theme
      - sphinx_proof
      - sphinx-mathjax-offline
      - sphinx.ext.autodoc
      - sphinx.ext.napoleon
      - mvncourse.book_extension
    html_context: {default_mode: auto}
    # Else a second search box sits in an otherwise empty bar.
    html_theme_options: {navbar_persistent: []}
    html_domain_indices: false
    nb_merge_streams: true
    html_static_path: [chapters/static]
    html_css_files: [book.css, live/live.css, drills/drills.css]
    html_js_files:
      - scrolling.js
      - live/maths.js
      - live/models.js
      - live/panel.js
      - live/figure.js
      - live/figures/ellipse.js
      - live/figures/roots.js
      - live/figures/margins.js
      - live/figures/slice.js
      - live/figures/factor.js
      - live/figures/two-roots.js
      - live/figures/flatten.js
      - live/figures/gibbs.js
      - live/figures/field.js
      - live/figures/sampling.js
      - live/figures/process.js
      - live/figures/kalman.js
      - drills/fractions.js
      - drills/drill.js
      - drills/correlation.js
      - drills/conditional.js
      - drills/factor.js
      - drills/eigenvectors.js
      - drills/dependence.js
    # The docstrings describe types in words, which are not cross-references.
    default_role: literal
    autodoc_typehints: none
    autodoc_member_order: bysource
    napoleon_use_param: false
    napoleon_use_rtype: false
