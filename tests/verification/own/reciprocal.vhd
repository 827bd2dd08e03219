-- A pipelined reciprocal, in mixed case and with names of its own.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity Inverse is
  generic (FRACTION : natural := 11; BITS : natural := 12);
  port (
    Clk, Reset_N, In_Valid : in  std_logic;
    Enable                 : in  std_logic := '1';
    X                      : in  signed(FRACTION + 1 downto 0);
    Out_Valid, Busy        : out std_logic;
    Reciprocal             : out unsigned(BITS - 1 downto 0)
  );
end entity;

architecture pipelined of Inverse is
  signal twice : natural := 0;
  signal valid : std_logic;
begin
  Busy <= valid;

  process (Clk) begin
    if rising_edge(Clk) and Enable = '1' then
      twice <= 0;
      if to_integer(X) >= 2 ** (FRACTION - 3) then
        twice <= 2 ** (FRACTION + BITS - 3) / to_integer(X);
      end if;
      Reciprocal <= to_unsigned((twice + 1) / 2, BITS) when valid = '1' else (others => 'X');
      valid      <= In_Valid and Reset_N;
      Out_Valid  <= valid and Reset_N;
    end if;
  end process;
end architecture;
