primeherd_tests(runner_tests . herd_question_registry test_support)
