`timescale 1ns/1ps
module m (inout [`W:1] pad); endmodule