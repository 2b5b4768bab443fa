# SPDX-License-Identifier: BSD-3-Clause

test('radio_warning',
    executable('test_radio_warning', 'test_radio_warning.c', dependencies: [daemon, cmocka]),
    suite: 'port')
