Fe
