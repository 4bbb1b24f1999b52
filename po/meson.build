# Compiles and installs the languages in LINGUAS. There is no POTFILES to keep up: extract.py finds
# the texts wherever they are.
i18n.gettext(meson.project_name())
