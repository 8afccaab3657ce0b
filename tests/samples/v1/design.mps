* Source:     Pyomo MPS Writer
* Format:     Free MPS
*
NAME design FREE
ROWS
 N  objective
 L  c_u_row(0_0_1)_
 L  c_u_row(0_0_2)_
 L  c_u_row(0_0_3)_
 L  c_u_row(0_1_0)_
 L  c_u_row(0_1_1)_
 L  c_u_row(0_1_2)_
 L  c_u_row(0_2_0)_
 L  c_u_row(0_2_1)_
 L  c_u_row(0_3_0)_
 L  c_u_row(1_0_0)_
 L  c_u_row(1_0_1)_
 L  c_u_row(1_0_2)_
 L  c_u_row(1_1_0)_
 L  c_u_row(1_1_1)_
 L  c_u_row(1_2_0)_
 L  c_u_row(2_0_0)_
 L  c_u_row(2_0_1)_
 L  c_u_row(2_1_0)_
 L  c_u_row(3_0_0)_
COLUMNS
     mu objective 1
     mu c_u_row(0_1_0)_ -1
     mu c_u_row(0_1_1)_ -1
     mu c_u_row(0_1_2)_ -1
     mu c_u_row(0_2_0)_ -1
     mu c_u_row(0_2_1)_ -1
     mu c_u_row(0_3_0)_ -1
     mu c_u_row(1_0_0)_ -1
     mu c_u_row(1_0_1)_ -1
     mu c_u_row(1_0_2)_ -1
     mu c_u_row(1_1_0)_ -1
     mu c_u_row(1_1_1)_ -1
     mu c_u_row(1_2_0)_ -1
     mu c_u_row(2_0_0)_ -1
     mu c_u_row(2_0_1)_ -1
     mu c_u_row(2_1_0)_ -1
     mu c_u_row(3_0_0)_ -1
     f(1) c_u_row(0_0_1)_ -1
     f(1) c_u_row(0_0_2)_ -1
     f(1) c_u_row(0_0_3)_ -1.5
     f(1) c_u_row(1_0_0)_ 1
     f(1) c_u_row(1_0_1)_ 1
     f(1) c_u_row(1_0_2)_ 1
     f(2) c_u_row(0_1_1)_ -1
     f(2) c_u_row(0_1_2)_ -2
     f(2) c_u_row(1_0_1)_ -1
     f(2) c_u_row(1_0_2)_ -2
     f(2) c_u_row(1_1_0)_ 0.5
     f(2) c_u_row(1_1_1)_ 0.5
     f(2) c_u_row(2_0_0)_ 1
     f(2) c_u_row(2_0_1)_ 1
     f(3) c_u_row(0_2_1)_ -0.5
     f(3) c_u_row(1_1_1)_ -0.5
     f(3) c_u_row(1_2_0)_ 0.5
     f(3) c_u_row(2_0_1)_ -0.5
     f(3) c_u_row(2_1_0)_ 1
     f(3) c_u_row(3_0_0)_ 1.5
RHS
     RHS c_u_row(0_0_1)_ -1
     RHS c_u_row(0_0_2)_ -1
     RHS c_u_row(0_0_3)_ -1
     RHS c_u_row(0_1_0)_ -1
     RHS c_u_row(0_1_1)_ -2
     RHS c_u_row(0_1_2)_ -2
     RHS c_u_row(0_2_0)_ -1
     RHS c_u_row(0_2_1)_ -1
     RHS c_u_row(0_3_0)_ -1
     RHS c_u_row(1_0_0)_ 0
     RHS c_u_row(1_0_1)_ -1
     RHS c_u_row(1_0_2)_ -2
     RHS c_u_row(1_1_0)_ -0.5
     RHS c_u_row(1_1_1)_ -1
     RHS c_u_row(1_2_0)_ -1
     RHS c_u_row(2_0_0)_ 0
     RHS c_u_row(2_0_1)_ -0.5
     RHS c_u_row(2_1_0)_ -0.5
     RHS c_u_row(3_0_0)_ 0
BOUNDS
 LO BOUND mu 0
 FR BOUND f(1)
 FR BOUND f(2)
 FR BOUND f(3)
ENDATA
