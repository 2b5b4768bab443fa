# SPDX-License-Identifier: BSD-3-Clause

subdir('core')
subdir('rfc5444')
subdir('wire')
subdir('odmrp')
subdir('membership')
subdir('datapath')
subdir('unicast')
subdir('port')
subdir('radio')
subdir('config')
subdir('security')
subdir('command')
