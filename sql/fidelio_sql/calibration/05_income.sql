-- Households and the government.

CREATE OR REPLACE VIEW parameters.category_role AS
SELECT
    category,
    (role = 'rents')::DOUBLE AS is_rents,
    (role = 'vehicles')::DOUBLE AS is_vehicles,
    (role = 'appliances')::DOUBLE AS is_appliances,
    (role = 'electricity')::DOUBLE AS is_electricity,
    (role = 'heating')::DOUBLE AS is_heating,
    (role = 'fuel')::DOUBLE AS is_fuel,
    (role = 'public_transport')::DOUBLE AS is_public_transport,
    (role = 'demand_system')::DOUBLE AS is_demand_system
FROM accounts.category;

CREATE OR REPLACE VIEW parameters.category_spending AS
SELECT
    region, category, sum(value) AS category_spending,
    sum(value) / sum(sum(value)) OVER (PARTITION BY region) AS budget_share
FROM accounts.bridge
GROUP BY region, category;

-- FIDELIO 3, eq. 61 and 113.
CREATE OR REPLACE VIEW parameters.bridge_mix AS
SELECT
    region, product, category,
    sum(value) / sum(sum(value)) OVER (PARTITION BY region, category) AS bridge_mix
FROM accounts.bridge
GROUP BY region, product, category;

CREATE OR REPLACE VIEW parameters.purpose_bridge AS
SELECT region, product, purpose, category, sum(value) AS bridge FROM accounts.bridge GROUP BY ALL;

-- Eq. 41-44, 62, 64-65 and 71-73. Property income is what gives the published saving rate, and
-- other net revenue what gives the published balance.
CREATE OR REPLACE VIEW parameters.national AS
WITH income AS (
    SELECT
        region,
        sum(wages) AS wages,
        sum(employer_contributions) AS employer_contributions,
        sum(production_taxes) AS production_taxes,
        sum(depreciation + operating_surplus) AS surplus
    FROM accounts.value_added
    GROUP BY ALL
), spending AS (
    SELECT
        region,
        sum(tax) AS product_taxes,
        sum(purchasers) FILTER ("user" = 'households') AS households,
        coalesce(sum(purchasers) FILTER ("user" = 'npish'), 0) AS npish,
        coalesce(sum(purchasers) FILTER ("user" = 'government'), 0) AS government
    FROM (SELECT *, domestic + imported + margin_paid + tax AS purchasers FROM accounts.product_use)
    GROUP BY ALL
)
SELECT
    region,
    i.wages + i.employer_contributions + i.production_taxes + i.surplus AS value_added,
    value_added + s.product_taxes AS gdp,
    s.npish / value_added AS npish_share,

    h.employee_contributions / i.wages AS employee_contribution_rate,
    h.operating_surplus / i.surplus AS household_surplus_share,
    i.wages - h.employee_contributions + h.operating_surplus AS taxable_income,
    h.income_tax / taxable_income AS income_tax_rate,
    h.transfers, h.other_transfers, h.saving_rate, h.housing_investment, h.net_worth,
    s.households / (1 - h.saving_rate) AS disposable_income,
    disposable_income - taxable_income + h.income_tax - h.transfers - h.other_transfers
        AS property_income,

    g.operating_surplus / i.surplus AS government_surplus_share,
    s.government AS government_consumption,
    g.investment AS public_investment,
    g.interest AS government_interest,
    g.balance AS government_balance,
    g.debt AS government_debt,
    g.balance
        + (g.interest + h.transfers + h.other_transfers + g.investment + s.government)
        - (g.operating_surplus + s.product_taxes + i.production_taxes + h.income_tax)
        - (i.employer_contributions + h.employee_contributions) AS other_net_revenue
FROM income AS i
JOIN spending AS s USING (region)
JOIN accounts.household AS h USING (region)
JOIN accounts.government AS g USING (region);
