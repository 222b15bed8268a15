-- Who are each country's three largest customers in the baseline of 2030 (million euros)?
SELECT model, exporter.name AS exporter, importer.name AS customer, sum(imports) AS sales
FROM results.trade AS trade
JOIN results.dim_partner AS exporter ON exporter.partner = trade.partner
JOIN results.dim_region AS importer ON importer.region = trade.region
WHERE scenario = 'baseline' AND year = 2030
GROUP BY model, exporter.name, importer.name
QUALIFY row_number() OVER (PARTITION BY model, exporter.name ORDER BY sales DESC) <= 3
ORDER BY model, exporter.name, sales DESC;
