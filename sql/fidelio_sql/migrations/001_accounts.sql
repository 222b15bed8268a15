-- The balanced base-year accounts, the projections and the coefficients.
-- Money is in million euros at base-year exchange rates. A row that is absent counts as zero.
-- There are no key constraints: their indexes slow a build, and the checks test the keys.

CREATE SCHEMA source;
CREATE SCHEMA accounts;
CREATE SCHEMA parameters;

-- One row. `origin` is sample, wiod or table.
CREATE TABLE accounts.world (base_year INTEGER, origin VARCHAR, title VARCHAR, invented BOOLEAN);

-- Modelled regions only: ROW, the rest of the world, is a partner and never a region.
CREATE TABLE accounts.region (region VARCHAR, name VARCHAR, position INTEGER);
CREATE TABLE accounts.region_group (region_group VARCHAR, name VARCHAR, region VARCHAR);
CREATE TABLE accounts.industry (
    industry VARCHAR, name VARCHAR, section VARCHAR, section_name VARCHAR, position INTEGER
);
-- `fossil_share` is the part of the product whose price follows the world fossil price.
CREATE TABLE accounts.product (
    product VARCHAR, name VARCHAR, section VARCHAR, section_name VARCHAR, position INTEGER,
    is_energy BOOLEAN, is_margin BOOLEAN, fossil_share DOUBLE
);
-- households, npish, government, investment, inventories and exports, in this order.
CREATE TABLE accounts.final_user (final_user VARCHAR, name VARCHAR, position INTEGER);
-- Links each industry and product (`kind`) to the 56 WIOD industries; a code's weights add to 1.
CREATE TABLE accounts.concordance (kind VARCHAR, code VARCHAR, reference VARCHAR, weight DOUBLE);
-- One category has each of the roles rents, vehicles, appliances, electricity, heating, fuel and
-- public_transport; the others have the role demand_system.
CREATE TABLE accounts.category (category VARCHAR, name VARCHAR, role VARCHAR, position INTEGER);
CREATE TABLE accounts.purpose (purpose VARCHAR, name VARCHAR, position INTEGER);
CREATE TABLE accounts.skill (skill VARCHAR, name VARCHAR, position INTEGER);
CREATE TABLE accounts.fuel (fuel VARCHAR, name VARCHAR, position INTEGER);
-- `household_category` is the category under which households buy the carrier.
CREATE TABLE accounts.carrier (
    carrier VARCHAR, name VARCHAR, fuel VARCHAR, household_category VARCHAR, position INTEGER
);

-- Basic prices, never negative.
CREATE TABLE accounts.make (region VARCHAR, industry VARCHAR, product VARCHAR, value DOUBLE);

-- `user` is an industry or a final user. `domestic` and `imported` (CIF) are direct purchases at
-- basic prices. `margin_supplied` is domestic output of this product that reaches the user as a
-- margin on other products; for each user it adds up to `margin_paid`.
--   purchasers' value = domestic + imported + margin_paid + tax
--   output of a product = sum over users of domestic + margin_supplied
-- Only inventories may be negative, and they bear no margin or tax. Elsewhere margins and taxes
-- stand only where domestic + imported > 0, and the purchasers' value is then positive.
CREATE TABLE accounts.product_use (
    region VARCHAR, product VARCHAR, "user" VARCHAR,
    domestic DOUBLE, imported DOUBLE, margin_paid DOUBLE, margin_supplied DOUBLE, tax DOUBLE
);

-- Output = purchases at purchasers' prices + these five. The first two are never negative.
CREATE TABLE accounts.value_added (
    region VARCHAR, industry VARCHAR, wages DOUBLE, employer_contributions DOUBLE,
    production_taxes DOUBLE, depreciation DOUBLE, operating_surplus DOUBLE
);

-- What `region` imports from `partner`, and the cost of carrying it. Never negative.
--   sum over partners of fob + transport = imported by all users + international_transport
-- A region's exports at purchasers' prices, less what the regions import from it, go to the rest
-- of the world, and are never negative.
CREATE TABLE accounts.trade (
    region VARCHAR, partner VARCHAR, product VARCHAR, fob DOUBLE, transport DOUBLE
);
-- The services that carry a region's imports. They add up to its `trade.transport`, and bear none.
CREATE TABLE accounts.international_transport (region VARCHAR, product VARCHAR, value DOUBLE);

-- Purchasers' prices; adds up over industries to the investment column of the use table.
CREATE TABLE accounts.investment (region VARCHAR, industry VARCHAR, product VARCHAR, value DOUBLE);
CREATE TABLE accounts.capital (region VARCHAR, industry VARCHAR, stock DOUBLE);

-- Purchasers' prices; adds up to the households' column. Every category has positive spending.
CREATE TABLE accounts.bridge (
    region VARCHAR, product VARCHAR, purpose VARCHAR, category VARCHAR, value DOUBLE
);

-- `transfers` are social benefits in cash, `unemployment_benefits` among them. `other_transfers`
-- are net receipts. `net_worth` is financial assets less `debt`. `saving_rate` is gross.
CREATE TABLE accounts.household (
    region VARCHAR, operating_surplus DOUBLE, transfers DOUBLE, unemployment_benefits DOUBLE,
    other_transfers DOUBLE, employee_contributions DOUBLE, income_tax DOUBLE, saving_rate DOUBLE,
    housing_investment DOUBLE, net_worth DOUBLE, debt DOUBLE, persons_per_household DOUBLE
);
CREATE TABLE accounts.government (
    region VARCHAR, operating_surplus DOUBLE, investment DOUBLE, interest DOUBLE, balance DOUBLE,
    debt DOUBLE
);

-- Quintiles are 1 (poorest) to 5. Each share adds up to 1 over them.
CREATE TABLE accounts.quintile (
    region VARCHAR, quintile INTEGER, income_share DOUBLE, wage_share DOUBLE, surplus_share DOUBLE,
    transfer_share DOUBLE, tax_share DOUBLE, wealth_share DOUBLE, debt_share DOUBLE
);
-- Positive, and adds up over quintiles to the category's total in the bridge.
CREATE TABLE accounts.quintile_spending (
    region VARCHAR, quintile INTEGER, category VARCHAR, value DOUBLE
);

-- Thousand persons engaged and million hours. `compensation` adds up over skills to wages plus
-- employers' contributions. An industry without output has no inputs, jobs, energy or emissions.
CREATE TABLE accounts.labour (
    region VARCHAR, industry VARCHAR, skill VARCHAR,
    employment DOUBLE, hours DOUBLE, compensation DOUBLE
);
CREATE TABLE accounts.unemployment (region VARCHAR, skill VARCHAR, rate DOUBLE);

-- `user` is an industry or households. `co2` is from burning the carrier, in kilotonnes; what
-- `emissions` has beyond it comes from processes.
CREATE TABLE accounts.energy (
    region VARCHAR, "user" VARCHAR, carrier VARCHAR, terajoules DOUBLE, co2 DOUBLE
);
-- `gas` is CO2, CH4 or N2O, each in kilotonnes of the gas itself.
CREATE TABLE accounts.emissions (region VARCHAR, "user" VARCHAR, gas VARCHAR, kilotonnes DOUBLE);
-- Up to the base year; `sector` is industries or households. Without it, energy has no trend.
CREATE TABLE accounts.energy_history (
    region VARCHAR, year INTEGER, sector VARCHAR, fuel VARCHAR, terajoules DOUBLE
);

-- Outturns and forecasts as fractions (balance and debt of GDP), for the regions and ROW. Growth
-- runs without a gap from the start of the energy history to the end of the forecast; other
-- figures are NULL where unknown. The calibration extends them.
CREATE TABLE accounts.projection (
    region VARCHAR, year INTEGER, gdp_growth DOUBLE, unemployment_rate DOUBLE, inflation DOUBLE,
    government_balance DOUBLE, government_debt DOUBLE
);
-- Thousands, for the regions and ROW, in each year from the base year to the model's last.
-- `sex` is female or male; `age` starts a group: 0, then 15, 20 and so on to 65 (and over).
CREATE TABLE accounts.population (
    region VARCHAR, year INTEGER, sex VARCHAR, age INTEGER, persons DOUBLE
);

-- `status` is observed, derived or imputed.
CREATE TABLE accounts.provenance (
    region VARCHAR, item VARCHAR, status VARCHAR, rule VARCHAR, source VARCHAR
);
CREATE TABLE accounts.credit (source VARCHAR, content VARCHAR, credit VARCHAR, terms VARCHAR);

-- A NULL region or item means all; the more specific row wins. Other sets fall back on the set
-- `published`. With a `classification`, `item` is a code of it, mapped to this warehouse's
-- industries or products through the crosswalk and the concordance; without, it is a label.
CREATE TABLE parameters.coefficient (
    coefficient_set VARCHAR, name VARCHAR, region VARCHAR, classification VARCHAR, item VARCHAR,
    other_item VARCHAR, value DOUBLE, standard_error DOUBLE, unit VARCHAR, source VARCHAR
);
-- From the papers' classifications to the 56 WIOD industries, which are classification `wiod`.
CREATE TABLE parameters.crosswalk (classification VARCHAR, item VARCHAR, reference VARCHAR);
