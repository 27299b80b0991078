# Model-labelled: the personal columns of Sakila's and Chinook's base tables, as PostgreSQL names them.
# Every other column counts as not personal, among them countries, a list of cities, and the public credits of artists and composers.
sakila:
  actor: { first_name: name, last_name: name }
  address: { address: address, address2: address, district: address, postal_code: postal_code, phone: phone }
  customer: { first_name: name, last_name: name, email: email }
  staff:
    {
      first_name: name,
      last_name: name,
      email: email,
      username: credential,
      password: credential,
      picture: special_category,
    }
chinook:
  customer:
    {
      first_name: name,
      last_name: name,
      address: address,
      city: address,
      state: address,
      postal_code: postal_code,
      phone: phone,
      fax: phone,
      email: email,
    }
  employee:
    {
      first_name: name,
      last_name: name,
      birth_date: birth_date,
      address: address,
      city: address,
      state: address,
      postal_code: postal_code,
      phone: phone,
      fax: phone,
      email: email,
    }
  invoice: { billing_address: address, billing_city: address, billing_state: address, billing_postal_code: postal_code }
