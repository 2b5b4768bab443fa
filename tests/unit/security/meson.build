# SPDX-License-Identifier: BSD-3-Clause

test('auth', executable('test_auth', 'test_auth.c', link_with: wire_fixture,
    dependencies: [control, cmocka]), suite: 'security')
test('key_file', executable('test_key_file', 'test_key_file.c', dependencies: config_fixture),
    suite: 'security')
