jetflow_add_plugin(fill_distance fill_distance.cpp radii.cpp)
target_link_libraries(fill_distance PRIVATE TBB::tbb)
