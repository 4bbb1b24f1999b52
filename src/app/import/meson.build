window_sources += files('commands.c', 'dialog-parts.c', 'import-dialog.c', 'scanner-editor.c')
