"""The native solver: the linear programs by their structure, with a certificate and no Pyomo."""
