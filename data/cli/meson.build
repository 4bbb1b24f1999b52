# The programs describe their own flags, so these files cannot drift from them.
described = {'michelo-cli': [michelo_cli]}
if get_option('window')
  described += {'michelo': [michelo_cli, michelo]}
endif
if not meson.can_run_host_binaries()
  warning('The programs cannot run here, so there will be no man pages or shell completion.')
  described = {}
endif

foreach name, programs : described
  package_files += custom_target(name + '-reference',
    output: [name + '.1', name, '_' + name, name + '.fish'],
    command: [python, '-B', files('generate.py'), programs, '--outputs', '@OUTPUT@',
              '--manual', get_option('prefix') / doc_dir / 'README.md'],
    depend_files: files('completion.py', 'manpage.py', 'program.py'),
    install: true,
    install_dir: [
      get_option('mandir') / 'man1',
      data_dir / 'bash-completion/completions',
      data_dir / 'zsh/site-functions',
      data_dir / 'fish/vendor_completions.d',
    ],
  )
endforeach
