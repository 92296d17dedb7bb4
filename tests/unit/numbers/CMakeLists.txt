primeherd_tests(numbers_tests . herd_numbers)
