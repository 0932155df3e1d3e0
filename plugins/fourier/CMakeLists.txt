jetflow_add_plugin(fourier fourier_ansatz.cpp)
