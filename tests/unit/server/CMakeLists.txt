primeherd_tests(server_tests . herd_client test_support)
