primeherd_tests(server_tests . herd_server test_support)
