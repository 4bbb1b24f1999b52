subdir('lessons')
subdir('scanners')
if not get_option('window')
  subdir_done()
endif

icon = 'icons/scalable/apps' / app_id + '.svg'
window_resources += 'data' / icon
install_data(icon, install_dir: data_dir / 'icons/hicolor/scalable/apps')
install_data('icons/symbolic/apps' / app_id + '-symbolic.svg',
             install_dir: data_dir / 'icons/hicolor/symbolic/apps')
install_data(app_id + '.gschema.xml', install_dir: data_dir / 'glib-2.0/schemas')

foreach suffix, folder : {'.desktop': 'applications', '.metainfo.xml': 'metainfo',
                          '.mime.xml': 'mime/packages'}
  package_files += i18n.merge_file(
    input: app_id + suffix + '.in',
    output: app_id + suffix,
    type: suffix == '.desktop' ? 'desktop' : 'xml',
    po_dir: meson.project_source_root() / 'po',
    install: true,
    install_dir: data_dir / folder,
  )
endforeach

# A system without one of these programs has no such cache to refresh.
gnome.post_install(
  glib_compile_schemas: true,
  gtk_update_icon_cache: find_program('gtk4-update-icon-cache', required: false).found(),
  update_desktop_database: find_program('update-desktop-database', required: false).found(),
  update_mime_database: find_program('update-mime-database', required: false).found(),
)
