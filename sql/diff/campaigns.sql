-- How often each campaign is bought.
SELECT 'campaign' AS subject, campaign_id AS item, 'count' AS figure, count::DOUBLE AS value
FROM siting_campaigns
