//! An optimizer as bytes: a signature, a checksum of the rest, and its stored form as CBOR.

use twox_hash::XxHash3_128;

use super::Optimizer;
use crate::error::Error;

const SIGNATURE: &[u8] = b"ndlu optimizer\n";

impl Optimizer {
    /// The whole run as bytes, from which [`load`](Self::load) goes on exactly as this one would.
    ///
    /// To replace an earlier file safely, write a new one and rename it.
    pub fn save(&self) -> Vec<u8> {
        let mut body = Vec::new();
        ciborium::into_writer(self, &mut body).expect("a vector takes any bytes");
        [SIGNATURE, &XxHash3_128::oneshot(&body).to_le_bytes(), &body].concat()
    }

    /// The run that [`save`](Self::save) gave these bytes for. Code is not saved, so call
    /// [`set_problem`](Self::set_problem) if the problem has any, and set any operators of your own again.
    ///
    /// # Errors
    /// [`Error::Load`] if they are something else, are damaged, or need a newer version.
    pub fn load(bytes: &[u8]) -> Result<Self, Error> {
        let rest = (bytes.strip_prefix(SIGNATURE))
            .ok_or_else(|| Error::Load("these bytes are not from `Optimizer::save`".into()))?;
        let (_, body) = (rest.split_first_chunk())
            .filter(|(sum, body)| u128::from_le_bytes(**sum) == XxHash3_128::oneshot(body))
            .ok_or_else(|| Error::Load("the bytes are cut short or altered".into()))?;
        ciborium::from_reader(body).map_err(|error| match error {
            ciborium::de::Error::Semantic(_, why) => Error::Load(why),
            other => Error::Load(other.to_string()),
        })
    }
}
