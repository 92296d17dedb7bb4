primeherd_tests(ledger_tests . herd_ledger test_support)
