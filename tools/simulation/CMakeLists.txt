find_package(Threads REQUIRED)

fumlvm_component(simulation FOLDERS monte_carlo shards sweep USES fumlvm_session PRIVATE Threads::Threads)
