# SPDX-License-Identifier: BSD-3-Clause

# The C side needs no ns-3. It is always built, so that it keeps up with control/.
stations = static_library('stations', 'hosts.c', 'main.c', 'station.c', dependencies: [plane, settings])
if not get_option('ns3')
    subdir_done()
endif

add_languages('cpp', native: false)

# Debian's pkg-config files for ns-3 name a broken include path, and libraries that are not needed.
ns3 = []
foreach module : ['core', 'network', 'mobility', 'propagation', 'wifi']
    ns3 += meson.get_compiler('cpp').find_library('ns3-' + module)
endforeach

executable('odmrp-ns3', 'world.cc', link_whole: stations, dependencies: [plane, settings, ns3],
    override_options: ['cpp_std=c++17', 'optimization=1', 'debug=false'])
