site_name: rrpkit
use_directory_urls: false
theme:
  name: readthedocs
  highlightjs: false
hooks: [.ci/docs_site.py]
not_in_nav: /plugins/
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            show_root_heading: true
            show_source: false
            show_labels: false
            separate_signature: true
            show_signature_annotations: true
            line_length: 90
            extensions: [.ci/docs_attrs.py]
            show_if_no_docstring: true
            inherited_members: true
            merge_init_into_class: true
            filters: ["!^_"]
            docstring_options: { warn_missing_types: false }
