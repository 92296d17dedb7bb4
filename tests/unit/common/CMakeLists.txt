primeherd_tests(common_tests . test_support)
