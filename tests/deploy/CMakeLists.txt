# The scripts here need root and a mirror; `./dev deploy-check` runs them.
primeherd_tests(deploy_tests . herd_command test_support)
target_compile_definitions(deploy_tests PRIVATE PRIMEHERD_DEPLOY="${PROJECT_SOURCE_DIR}/deploy")
