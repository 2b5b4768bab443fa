# SPDX-License-Identifier: BSD-3-Clause

configure_file(input: 'odmrpd.service.in', output: 'odmrpd.service', install_dir: get_option('unit_dir'),
    configuration: {
        'odmrpd': get_option('prefix') / get_option('sbindir') / 'odmrpd',
        'odmrpctl': get_option('prefix') / get_option('bindir') / 'odmrpctl',
        'config': '/etc/odmrpd/odmrpd.conf',
    })

foreach program : ['odmrpctl', 'odmrpd']
    install_data(program + '.bash', rename: program,
        install_dir: get_option('datadir') / 'bash-completion/completions')
endforeach
install_data('../wireshark/odmrp.lua', install_dir: get_option('datadir') / 'odmrpd')
install_data('../draw-mesh', install_dir: get_option('datadir') / 'odmrpd')
