window_sources += files('panes.c', 'preferences.c', 'recent-list.c', 'recent.c')

schema = custom_target('schema',
  input: meson.project_source_root() / 'data' / app_id + '.gschema.xml',
  output: 'gschemas.compiled',
  command: [find_program('glib-compile-schemas'), '--strict', '--targetdir=@OUTDIR@',
            meson.project_source_root() / 'data'],
)
window_sources += gnome.compile_resources('schema-resource', 'schema.gresource.xml',
  dependencies: schema,
  c_name: 'mi_schema',
)
