:- module(chrg_operators,
          [ op(1200, yfx, where),
            op(1200, xfx, @@),
            op(1190, xfx, gpragma),
            op(1180, xfx, ::>),
            op(1180, xfx, <:>),
            op(1150, xfy, -\),
            op(1150, xfy, /-),
            op(1150, fx, chrg_symbol),
            op(1150, fx, chrg_symbols),
            op(1150, fx, chr_constraints),
            op(1150, fx, chrg_abducible),
            op(1150, fx, chrg_abducibles),
            op(1050, xfy, $$),
            op(700, xfx, ...),
            op(700, fy, ...),
            op(500, fy, !),
            op(500, fx, *),
            op(500, fx, =+),
            op(500, fx, =-),
            op(500, fx, =*),
                                        % Those of library(chr)
            op(1200, xfx, @),
            op(1190, xfx, pragma),
            op(1180, xfx, ==>),
            op(1180, xfx, <=>),
            op(1150, fx, chr_constraint),
            op(1150, fx, chr_declaration),
            op(1150, fx, chr_type),
            op(1150, fx, constraints),
            op(1150, fx, handler),
            op(1150, fx, ?),
            op(1130, xfx, --->),
            op(1100, xfx, \),
            op(500, yfx, #)
          ]).

/** <module> The operators of CHR Grammars

CHR's own operators are repeated here, because importing them from library(chr) would load the
CHR compiler, which a grammar that is already compiled does not need.
*/
