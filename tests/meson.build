# SPDX-License-Identifier: BSD-3-Clause

cmocka = dependency('cmocka')

subdir('unit')
subdir('plane')
subdir('mesh')
subdir('bench')
subdir('fuzz')
subdir('ns3')
