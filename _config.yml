title: The Multivariate Normal
author: the mvncourse authors
copyright: "2026"

execute:
  execute_notebooks: force
  timeout: 120
  # A warning from a chapter's code is a warning of the build.
  stderr_output: warn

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
    html_context: {default_mode: auto}
    # Else a second search box sits in an otherwise empty bar.
    html_theme_options: {navbar_persistent: []}
    nb_merge_streams: true
    html_static_path: [chapters/static]
    html_css_files: [book.css]
